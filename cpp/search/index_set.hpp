// A set of numbers below a limit that gives a random member, and changes, in constant time.
#pragma once

#include <vector>

#include "search/random.hpp"

namespace makespan {

class IndexSet {
public:
    explicit IndexSet(Index limit) : place_(limit, kNone) {}

    void set(Index number, bool is_member) {
        const bool was_member = place_[number] != kNone;
        if (is_member && !was_member) insert(number);
        if (was_member && !is_member) erase(number);
    }

    bool empty() const { return members_.empty(); }
    Index size() const { return count_of(members_); }
    Index operator[](Index at) const { return members_[at]; }
    Index draw(Random& random) const { return random.pick(members_); }

private:
    void insert(Index number) {
        place_[number] = size();
        members_.push_back(number);
    }

    // The last member fills the gap.
    void erase(Index number) {
        const Index gap = place_[number];
        const Index last = members_.back();
        members_[gap] = last;
        place_[last] = gap;
        members_.pop_back();
        place_[number] = kNone;
    }

    std::vector<Index> members_;  // in no order
    std::vector<Index> place_;    // by number: where it is in `members_`, or `kNone`
};

}  // namespace makespan
