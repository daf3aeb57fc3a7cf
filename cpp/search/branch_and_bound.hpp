// A plain branch and bound that decides whether the jobs fit, under any primitives.
//
// Each node takes the waiting job that the fewest machines can hold, and tries each such machine.
// A node is pruned if the work, a resource, the job counts or the move budget cannot suffice.
//
// There is no dominance rule, and only two kinds of symmetry are used (`symmetry.hpp`). Once a job
// has failed on a machine:
//  - no job that equals it in every respect can go there, or the two could be swapped;
//  - if the machine is empty, the same goes for every empty machine that equals it.
//
// Both are facts about all solutions below that node, so they hold whatever is branched on later.
#pragma once

#include <compare>
#include <vector>

#include "bounds/moves.hpp"
#include "search/tiers.hpp"

namespace makespan {

class BranchAndBound {
public:
    // `capacities` and `most_above` describe the tiers, as in `tiers.hpp`.
    BranchAndBound(const ProblemData& data, Times capacities, Indices most_above);

    // Found: `write` has a solution. Exhausted: there is none.
    Outcome run(Work work);

    Work spent() const { return spent_; }
    Time write(std::span<Index> machine_of) const { return usage_.write(machine_of); }

private:
    struct Node {
        Index job;               // the one that it tries on each machine
        std::size_t exclusions;  // how many there were when it was opened
    };

    // No job of this class may go to this machine.
    struct Exclusion {
        Index job_class;
        Index machine;
    };

    // The order in which a job tries the machines: the least of these first.
    struct Preference {
        Time move_cost = 0;
        Time unpaid_setups = 0;
        Time overload = 0;  // above the lowest tier, so the machine with the most room has least

        auto operator<=>(const Preference&) const = default;
    };

    void open_node();
    bool look_ahead(Index& hardest_job);
    Index count_options(Index job);
    void branch();
    Index best_machine(Index job) const;
    void close_node();
    void backtrack();
    void exclude(Index job, Index machine);
    void place(Index job, Index machine);
    void unplace(Index job);
    void count_as_waiting(Index job, Index sign);

    bool fits(Index job, Index machine) const;
    bool may_fit() const;
    bool has_time() const;
    bool has_places() const;
    bool has_resources() const;

    const ProblemData& data_;
    Index machines_;
    Tiers tiers_;
    Usage usage_;
    MoveBound move_bound_;
    std::vector<Index> class_of_;  // by job: equal jobs have the same
    std::vector<Index> type_of_;   // by machine: equal machines have the same

    // The jobs that have no node yet, longest first, as a ring. The last entry is the ring's head.
    std::vector<Index> next_;
    std::vector<Index> previous_;

    // The totals of the jobs that are not placed.
    Index waiting_jobs_ = 0;
    Time waiting_count_ = 0;                // the places that they take
    Time waiting_work_ = 0;                 // their durations, and each setup that nobody has paid
    std::vector<Time> waiting_use_;         // by resource
    std::vector<Index> placed_with_setup_;  // by setup: the placed jobs that need it
    std::vector<Time> takeable_;            // by machine: at most how much of their work fits there

    std::vector<Node> nodes_;
    std::vector<Exclusion> exclusions_;  // in the order in which they were made
    PairCounts is_excluded_;             // the same, by class and machine
    bool descending_ = true;             // whether a job has just been placed
    Outcome outcome_ = Outcome::kRunning;
    Work spent_ = 0;
};

}  // namespace makespan
