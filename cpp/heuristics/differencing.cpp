// A partial plan stores only its occupied machines, and the smaller of two plans is merged into the
// larger, so the work does not grow with n * m.
#include "heuristics/differencing.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <queue>
#include <vector>

namespace makespan {
namespace {

struct Pile {
    Time load;
    Index leader;  // its first job
    auto operator<=>(const Pile&) const = default;
};

// The wider of two partial plans is merged first, or else the one with the earlier job.
struct Rank {
    Time spread = 0;
    Index leader = 0;

    bool operator<(const Rank& other) const {
        return (spread < other.spread) | ((spread == other.spread) & (leader > other.leader));
    }
};

struct Partial {
    Rank rank;
    Time top = 0;
    std::vector<Pile> piles;  // a heap with the lightest first, once every machine is occupied
};

// A priority queue of partial plans. The plans stay in their slots while their ranks move.
class Queue {
public:
    bool empty() const { return heap_.empty(); }

    const Rank& widest() const { return heap_.top(); }

    void push(Partial& plan) {
        if (free_.empty()) {
            free_.push_back(count_of(slots_));
            slots_.emplace_back();
        }
        heap_.push({plan.rank, free_.back()});
        std::swap(plan, slots_[free_.back()]);
        free_.pop_back();
    }

    void pop(Partial& plan) {
        free_.push_back(heap_.top().slot);
        heap_.pop();
        std::swap(plan, slots_[free_.back()]);
    }

private:
    struct Entry : Rank {
        Index slot;
    };

    std::priority_queue<Entry> heap_;
    std::deque<Partial> slots_;
    std::vector<Index> free_;
};

class Differencing {
public:
    Differencing(Times sorted, Index machines, std::span<Index> leader_of)
        : sorted_(sorted), machines_(machines), leader_of_(leader_of) {}

    Partial run() {
        Partial first, second;
        take_widest(first);
        while (next_ < count_of(sorted_) || !queue_.empty()) {
            take_widest(second);
            merge(first, second);
            if (beats_next_job(first.rank) && (queue_.empty() || queue_.widest() < first.rank)) {
                continue;
            }
            queue_.push(first);
            take_widest(first);
        }
        return first;
    }

private:
    bool beats_next_job(const Rank& rank) const {
        return next_ == count_of(sorted_) || rank.spread >= sorted_[next_];
    }

    void take_widest(Partial& plan) {
        if (!queue_.empty() && beats_next_job(queue_.widest())) return queue_.pop(plan);
        plan.rank = {sorted_[next_], next_};
        plan.top = sorted_[next_];
        leader_of_[next_] = next_;
        plan.piles.assign(1, {sorted_[next_], next_});
        ++next_;
    }

    // Moves the `count` lightest piles, in rising order, to `lightest_`.
    void take_lightest(std::vector<Pile>& piles, std::size_t count) {
        lightest_.clear();
        if (piles.size() < machines_ || 4 * count > piles.size()) {
            std::ranges::sort(piles, std::greater{});
            lightest_.assign(piles.rbegin(), piles.rbegin() + count);
            piles.resize(piles.size() - count);
            is_heap_ = false;
            return;
        }
        for (; count > 0; --count) {
            std::ranges::pop_heap(piles, std::greater{});
            lightest_.push_back(piles.back());
            piles.pop_back();
        }
        is_heap_ = true;
    }

    void merge(Partial& into, Partial& from) {
        if (into.piles.size() < from.piles.size()) std::swap(into, from);
        auto& piles = into.piles;
        is_heap_ = false;
        if (piles.size() + from.piles.size() > machines_) {
            const std::size_t shared = piles.size() + from.piles.size() - machines_;
            take_lightest(piles, shared);
            std::ranges::sort(from.piles);
            for (std::size_t i = 0; i < shared; ++i) {
                Pile& pile = from.piles[i];
                const Pile& other = lightest_[shared - 1 - i];
                leader_of_[std::max(pile.leader, other.leader)] = std::min(pile.leader, other.leader);
                pile = {pile.load + other.load, std::min(pile.leader, other.leader)};
            }
        }
        for (const Pile& pile : from.piles) {
            into.top = std::max(into.top, pile.load);
            piles.push_back(pile);
            if (is_heap_) std::ranges::push_heap(piles, std::greater{});
        }
        const bool full = piles.size() == machines_;
        if (full && !is_heap_) std::ranges::make_heap(piles, std::greater{});
        into.rank = {into.top - (full ? piles.front().load : 0),
                     std::min(into.rank.leader, from.rank.leader)};
    }

    Times sorted_;
    std::size_t machines_;
    std::span<Index> leader_of_;
    Index next_ = 0;
    Queue queue_;
    std::vector<Pile> lightest_;
    bool is_heap_ = false;
};

}  // namespace

Time largest_differencing(Times sorted, Index machines, std::span<Index> machine_of) {
    if (sorted.empty()) return 0;
    const Time makespan = Differencing(sorted, machines, machine_of).run().top;
    // Each job now names itself or an earlier job on the same machine.
    Index used = 0;
    for (Index j = 0; j < count_of(sorted); ++j) {
        machine_of[j] = machine_of[j] == j ? used++ : machine_of[machine_of[j]];
    }
    return makespan;
}

}  // namespace makespan
