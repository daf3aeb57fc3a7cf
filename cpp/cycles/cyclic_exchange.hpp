// A local search for large problems under any primitives, which moves jobs along chains and cycles.
//
// Under tight primitives hardly any swap between two machines is allowed: a job may go to few
// machines, and each of those must pass a job on to make room. So in a round, every machine gives
// up one bundle of jobs, which may be empty (`selection.hpp`), and takes one. A machine's cost
// (`costs.hpp`) then depends only on which bundle it takes, so the best of all those cyclic
// exchanges (Thompson and Orlin, 1989) is a linear assignment (`assignment.hpp`). For the jobs of a
// conflict group that is a bipartite matching, and under job limits it finds the augmenting paths
// of a flow.
//
// A machine is *troubled* if it breaks a limit or, once loads matter, passes the target load. A
// *focused* round is among the troubled machines and a few others, and a *full* one among all.
//
// Only eligibility is kept at all times. The costs only guide the search: it keeps a solution when
// `Usage`, which counts in integers, shows no violation, and it never claims that there is none.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "cycles/first_placement.hpp"
#include "cycles/round.hpp"

namespace makespan {

class CyclicExchange {
public:
    // `speeds` has an entry for each machine. `start` has an eligible machine or `kNone` for each
    // job. With `keeps_whole`, the jobs of a setup move only together until that gains no more.
    CyclicExchange(const ProblemData& data, std::span<const double> speeds, Indices start,
                   bool keeps_whole, Key seed);
    CyclicExchange(const CyclicExchange&) = delete;  // its members refer to each other

    // Searches for about `work`. Found: there is a feasible solution that finishes sooner than any
    // before. `bound` is a lower bound, as a load of a machine of the mean speed.
    Outcome run(double bound, Work work);

    // A guess at the makespan that it will reach, as a load of a machine of the mean speed.
    double prospect() const;

    Work spent() const { return spent_; }
    // Writes the best feasible solution.
    void write(std::span<Index> machine_of) const;

private:
    // A kind of round, and what it has gained and cost of late.
    struct Record {
        RoundKind kind;
        double gain = 0;
        double work = 1;
        double used = 0;  // all its work, over the share that it had at the time
    };

    void reset_weights();
    Record& next_kind();
    void play_round();
    void find_troubled();
    bool review(double bound);
    void return_to_best();
    void review_wholeness();
    void aim(double bound, double makespan);

    const ProblemData& data_;
    Placement placement_;
    Random random_;
    Costs costs_;
    Selection selection_;
    Work spent_ = 0;
    Round round_;
    std::optional<FirstPlacement> first_placement_;  // until all jobs are placed

    std::vector<Record> records_;
    std::vector<Index> troubled_;  // the machines that the current round is focused on
    double focused_work_ = 0;
    double full_work_ = 0;

    bool is_feasible_ = false;
    Work last_feasible_ = 0;  // the work that was spent by then
    bool keeps_whole_;
    double least_whole_cost_ = std::numeric_limits<double>::infinity();
    Index stalled_rounds_ = 0;
    double part_;  // of the way from the best makespan to the mean load, where the target lies
    double best_makespan_ = std::numeric_limits<double>::infinity();
    std::vector<Index> best_;
};

}  // namespace makespan
