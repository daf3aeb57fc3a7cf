// Chooses the bundle that each machine gives up in a round of cyclic exchanges.
#pragma once

#include <vector>

#include "cycles/costs.hpp"
#include "cycles/placement.hpp"

namespace makespan {

// What the machines give up. In each kind of round, some of them give nothing.
enum class RoundKind {
    kJobs,     // any one job
    kRivals,   // its job of one large conflict group, or one that uses a certain scarce resource
    kKin,      // its jobs of all the large conflict groups that a certain job is in
    kMoved,    // a job that is not at home, which can move on at no cost
    kBatches,  // all its jobs of one setup
    kPieces,   // as many jobs of one setup as would bring its load to the mean
    kAll,      // all its jobs, for machines that differ
};

class Selection {
public:
    Selection(const ProblemData& data, const Placement& placement, const Costs& costs,
              Random& random);

    // The kinds of round that suit the data.
    std::vector<RoundKind> kinds() const;

    void begin_round(RoundKind kind, Work& spent);
    // Sets `jobs` to what the machine gives in this round.
    void choose(Index machine, std::vector<Index>& jobs, Work& spent);

private:
    bool gives_nothing(Index machine);
    void list_rivals(Index rivalry, Work& spent);
    Index draw_in_several();
    Index draw_moved(Index machine, Work& spent);
    Index draw_rivalry(Work& spent);
    Index draw_job(Index machine, Work& spent);
    Index find_offender(Index machine, Work& spent);
    void add_batch(Index machine, double most_load, std::vector<Index>& jobs, Work& spent);

    const ProblemData& data_;
    const Placement& placement_;
    const Usage& usage_;
    const Costs& costs_;
    Random& random_;

    // A rivalry is a set of jobs that can hardly move but in exchange for each other.
    Relation rivalries_;             // each job's
    Relation rivals_;                // each rivalry's jobs
    std::vector<Index> in_several_;  // the jobs that are in more than one
    Index rivalry_count_ = 0;
    Index next_rivalry_ = 0;

    RoundKind kind_ = RoundKind::kJobs;
    bool is_any_overfull_ = false;
    std::vector<std::vector<Index>> held_;  // by machine: its jobs of this round's rivalries
};

}  // namespace makespan
