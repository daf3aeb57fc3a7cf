// Bounds the worth of any set of jobs that fits on one machine, under the job limit, resources,
// conflicts and setups, and finds sets that are worth much. It prices the configuration LP.
//
// The caller gives each job a *value* and each setup a *prize*. A set is worth its jobs' values,
// and once the prize of each setup that is the dearest of one of those jobs. A *room* is an amount
// of time that is left on the machine.
//
// The jobs are put in a row, with those of one setup side by side, and within that those with the
// most conflicts first. A table has, for each place in the row and each room, at least the most
// that the jobs from there on can add. It solves a relaxation, which every set that fits is in:
//
// - times are rounded down to a unit;
// - a job pays only its dearest setup, and only if the set's job before it has another;
// - after a job, only the run of jobs directly behind it that are in conflict with it is skipped.
//
// That loses nothing for one setup a job, for disjoint groups, or for a threshold graph. A
// depth-first search under all the primitives, which the table prunes, then finds the true most.
#pragma once

#include <vector>

#include "model/open_machine.hpp"

namespace makespan {

class ConstrainedKnapsack {
public:
    // The machine is like the data's first.
    ConstrainedKnapsack(const ProblemData& data, Time capacity);
    ConstrainedKnapsack(const ConstrainedKnapsack&) = delete;  // its members refer to each other

    // Returns an upper bound, of at least `enough`, on the worth of any set that fits. Values and
    // prizes are not negative, and their sum is below 2^31. The table has up to `columns` rooms. If
    // the search takes more than `work`, the bound is only the table's.
    Time most_worth(Indices values, Indices prizes, Time enough, Index columns, Work work);

    // Of the last call: sets that fit and are worth more than `enough`, and whether it had the work
    // to finish.
    const std::vector<std::vector<Index>>& sets() const { return sets_; }
    bool is_finished() const { return spent_ < last_work_; }
    Work spent() const { return spent_; }

private:
    using Worth = std::int32_t;

    // A job that may add worth, at its place in the row.
    struct Entry {
        Index job;
        Worth value;
        Worth prize;       // of its setup
        Index setup;       // its dearest, or `kNone`
        Index successor;   // the first later place whose job is not in conflict with it
        Worth best_value;  // from this place on, with the prize
    };

    void line_up(Indices values, Indices prizes);
    void fill_table(Index columns);
    Worth* row(Index place, bool is_paid);
    const Worth* row_after(const Entry& entry, Index place);
    Time promise(Index place);
    Time promise_from(Index place);
    bool follows_its_setup(const Entry& entry) const;
    Time charge(const Entry& entry) const;
    Time gain(const Entry& entry) const;
    void dive_from(Index first, Time enough);
    void search(Index first, Time worth);
    void keep_open_set(Time worth);

    const ProblemData& data_;
    const Time capacity_;
    ConflictGraph graph_;
    OpenMachine open_;
    Time table_room_;  // what the relaxation leaves of the open machine: no less than its true room
    std::vector<Index> dearest_setup_;  // by job
    std::vector<Index> order_;          // of all jobs

    std::vector<Entry> entries_;
    Time unit_ = 1;
    Index columns_ = 0;
    // Two rows for each place and for the end: with the setup of that place still to pay, and paid.
    std::vector<Worth> table_;

    std::vector<std::vector<Index>> sets_;
    std::vector<Index> times_chosen_;  // by job, in how many of those it is
    Time best_ = 0;
    Work spent_ = 0;
    Work last_work_ = 0;
};

}  // namespace makespan
