// A partial plan stores only its occupied machines, and the smaller of two plans is merged into the
// larger, so the work does not grow with n * m.
#include "heuristics/differencing.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "heuristics/leaders.hpp"

namespace makespan {
namespace {

// Sorting all parts is cheaper than popping more than one in this many off a heap.
constexpr std::size_t kPartsPerPop = 4;

// The wider of two partial plans is merged first, or else the one with the earlier job.
struct Rank {
    Time spread = 0;   // its largest load less its least
    Index leader = 0;  // its first job

    // The bitwise operators spare the heap a branch that cannot be predicted.
    bool operator<(const Rank& other) const {
        const bool is_narrower = spread < other.spread;
        const bool loses_tie = (spread == other.spread) & (leader > other.leader);
        return is_narrower | loses_tie;
    }
};

struct PartialPlan {
    Rank rank;
    Time largest_load = 0;
    std::vector<Part> parts;  // a heap with the lightest first, once every machine is occupied
};

// A priority queue of partial plans. The plans stay in their slots while their ranks move.
// Plans are swapped in and out, so that the memory of their parts is used again.
class PlanQueue {
public:
    bool empty() const { return heap_.empty(); }

    const Rank& widest() const { return heap_.top(); }

    void push(PartialPlan& plan) {
        if (free_slots_.empty()) {
            free_slots_.push_back(count_of(slots_));
            slots_.emplace_back();
        }
        const Index slot = free_slots_.back();
        free_slots_.pop_back();
        heap_.push({plan.rank, slot});
        std::swap(plan, slots_[slot]);
    }

    void pop(PartialPlan& plan) {
        const Index slot = heap_.top().slot;
        heap_.pop();
        free_slots_.push_back(slot);
        std::swap(plan, slots_[slot]);
    }

private:
    struct Entry : Rank {
        Index slot;
    };

    std::priority_queue<Entry> heap_;
    std::deque<PartialPlan> slots_;
    std::vector<Index> free_slots_;
};

// The method itself. Jobs that are not merged yet wait in the sorted input, not in the queue.
class Differencing {
public:
    Differencing(Times sorted, Index machines, std::span<Index> leader_of)
        : sorted_(sorted), machines_(machines), leader_of_(leader_of) {}

    // Returns the makespan.
    Time run() {
        PartialPlan first;
        PartialPlan second;
        take_widest(first);
        while (next_job_ < count_of(sorted_) || !queue_.empty()) {
            take_widest(second);
            merge(first, second);
            if (is_widest(first.rank)) continue;
            queue_.push(first);
            take_widest(first);
        }
        return first.largest_load;
    }

private:
    bool beats_next_job(const Rank& rank) const {
        return next_job_ == count_of(sorted_) || rank.spread >= sorted_[next_job_];
    }

    bool is_widest(const Rank& rank) const {
        if (!beats_next_job(rank)) return false;
        return queue_.empty() || queue_.widest() < rank;
    }

    // Takes the widest plan from the queue, or makes one of the next job.
    void take_widest(PartialPlan& plan) {
        if (!queue_.empty() && beats_next_job(queue_.widest())) {
            queue_.pop(plan);
            return;
        }
        const Index job = next_job_;
        const Time duration = sorted_[job];
        ++next_job_;
        leader_of_[job] = job;
        plan.rank = {.spread = duration, .leader = job};
        plan.largest_load = duration;
        plan.parts.assign(1, {duration, job});
    }

    // Moves the `count` lightest parts, in rising order, to `lightest_`. Returns whether the others
    // are left as a heap.
    bool take_lightest(std::vector<Part>& parts, std::size_t count) {
        const bool is_heap = parts.size() >= machines_;
        if (!is_heap || kPartsPerPop * count > parts.size()) {
            std::ranges::sort(parts, std::greater{});
            lightest_.assign(parts.rbegin(), parts.rbegin() + count);
            parts.resize(parts.size() - count);
            return false;
        }
        lightest_.clear();
        while (lightest_.size() < count) {
            std::ranges::pop_heap(parts, std::greater{});
            lightest_.push_back(parts.back());
            parts.pop_back();
        }
        return true;
    }

    // Joins `lightest_` to as many of the lightest of `parts`, in opposite order.
    void join_lightest(std::vector<Part>& parts) {
        std::ranges::sort(parts);
        const std::size_t shared = lightest_.size();
        for (std::size_t i = 0; i < shared; ++i) {
            parts[i] = join_parts(parts[i], lightest_[shared - 1 - i], leader_of_);
        }
    }

    void merge(PartialPlan& into, PartialPlan& from) {
        if (into.parts.size() < from.parts.size()) std::swap(into, from);
        std::vector<Part>& parts = into.parts;

        // The fullest parts meet the other plan's empty machines. Only the rest share a machine.
        bool is_heap = false;
        const std::size_t all_parts = parts.size() + from.parts.size();
        if (all_parts > machines_) {
            is_heap = take_lightest(parts, all_parts - machines_);
            join_lightest(from.parts);
        }
        for (const Part& part : from.parts) {
            into.largest_load = std::max(into.largest_load, part.load);
            parts.push_back(part);
            if (is_heap) std::ranges::push_heap(parts, std::greater{});
        }

        Time least_load = 0;
        if (parts.size() == machines_) {
            if (!is_heap) std::ranges::make_heap(parts, std::greater{});
            least_load = parts.front().load;
        }
        into.rank.spread = into.largest_load - least_load;
        into.rank.leader = std::min(into.rank.leader, from.rank.leader);
    }

    Times sorted_;
    std::size_t machines_;
    std::span<Index> leader_of_;
    Index next_job_ = 0;  // the first that is in no plan yet
    PlanQueue queue_;
    std::vector<Part> lightest_;
};

}  // namespace

Time largest_differencing(Times sorted, Index machines, std::span<Index> machine_of) {
    if (sorted.empty()) return 0;
    const std::span<Index> leader_of = machine_of.first(sorted.size());
    const Time makespan = Differencing(sorted, machines, leader_of).run();
    number_machines(leader_of);
    return makespan;
}

}  // namespace makespan
