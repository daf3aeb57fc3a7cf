// Lists the patterns that a plan within some capacity could use. A pattern is a set of jobs for one
// machine.
//
// No machine can leave more room idle than all have to spare together, so its load is in a window,
// which widens as the capacity grows. One pass over the subsets serves many capacities, as in
// Schreiber and Korf's cached iterative weakening: whenever too many patterns have been found, the
// capacity is lowered and those that need more are dropped. What remains is complete for that
// capacity and for every smaller one.
#pragma once

#include <tuple>
#include <vector>

#include "search/window_join.hpp"

namespace makespan {

struct Pattern {
    JobSet jobs;
    Time idle;         // the room that it leaves
    Index type;        // of its machine
    Index size;        // the number of its jobs
    double share = 1;  // a guess at the chance that a plan uses it
};

class Patterns {
public:
    // Lists for as large a capacity from `least` to `most` as has about `wanted` patterns. `halves`
    // are complete, with a ceiling of at least `most`. An `idle_factor` of 2 or more admits only
    // the patterns that leave at most about that many times the mean idle room, and 0 admits all.
    Patterns(const MeetInTheMiddle& halves, Time least, Time most, Index idle_factor, Index wanted);

    // Found: the list is complete. TooLarge: even the capacity `least` has too many patterns.
    Outcome run(Work work);
    Work spent() const { return spent_ + join_.spent(); }

    // The following are for a complete list.

    // The largest capacity that it serves.
    Time capacity() const { return capacity_; }
    // How many patterns a capacity has.
    Index count_within(Time capacity) const;
    // The largest capacity served that has no more than `count` patterns.
    Time capacity_for(Index count) const;
    // The patterns of a capacity that is served, by rising idle room.
    std::vector<Pattern> within(Time capacity) const;
    // The room that the machines have to spare together, which may be negative.
    Time idle(Time capacity) const { return machines() * capacity - total_; }
    const Machine& limits(Index type) const { return halves.data.machines[types[type][0]]; }

    const MeetInTheMiddle& halves;
    const std::vector<std::vector<Index>> types;  // of the machines

private:
    struct Listed {
        Time needs;  // the least capacity that admits it
        Index type;
        JobSet jobs;
        Time load;

        // The order is total, so that every standard library sorts alike.
        auto key() const { return std::tie(needs, type, jobs.words[0], jobs.words[1], load); }
        bool operator<(const Listed& other) const { return key() < other.key(); }
    };

    Time machines() const { return count_of(halves.data.machines); }
    Time least_load() const;
    Time least_capacity(Time load) const;
    void next_join();
    Outcome continue_join();
    void add(const JoinedSet& set);
    void keep_list_short(bool join_is_too_large);
    void lower_capacity(Time capacity);

    Time least_;      // the capacity is never lowered below this
    Time capacity_;   // the largest that the list still serves
    Time total_ = 0;  // of the durations and the initial loads
    Index idle_factor_;
    std::size_t wanted_;

    // There is one join for each type of machine, and each size of a pattern's first half.
    WindowJoin join_;
    Index type_ = 0;
    Index first_size_ = -1;
    std::vector<JoinedSet> joined_;  // from its last step

    std::vector<Listed> listed_;  // sorted once it is complete
    Outcome outcome_ = Outcome::kRunning;
    Work spent_ = 0;
};

}  // namespace makespan
