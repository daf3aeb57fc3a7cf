// Brings a plan within a capacity with few moves, and then looks for ways to move less.
//
// The first descent relieves the fullest machine (`relief.hpp`) until none is overloaded. Then
// comes an iterated local search. Each round sends a few jobs back home, which overloads their
// machines, and descends again. A round that cannot end at the cost that it began with, or below,
// is undone.
//
// A job's *home* is the machine that it had in the earlier plan.
//
// Only the capacity is ever passed. Every other limit holds after each exchange. The search proves
// nothing, and the data must have no setups.
#pragma once

#include <set>
#include <vector>

#include "search/index_set.hpp"
#include "search/relief.hpp"

namespace makespan {

class Rebalance {
public:
    // `machine_of` is a feasible solution, whose loads may pass the capacity.
    Rebalance(const ProblemData& data, Indices machine_of, Time capacity, Key seed);
    Rebalance(const Rebalance&) = delete;  // its members refer to each other

    // Found: there is a solution within the capacity whose moves cost at most `goal`. Exhausted:
    // the first descent is stuck, or no job is away from home.
    Outcome run(Time goal, Work work);

    Work spent() const { return spent_; }
    // The cost of the best solution within the capacity, or `kForever` until there is one.
    Time cost() const { return best_cost_; }
    // Writes that solution, or else the state of the first descent, and returns its makespan.
    Time write(std::span<Index> machine_of) const;

private:
    bool fits() const { return by_load_.rbegin()->load <= capacity_; }
    bool relieve();
    void keep_round();
    void undo_round();
    void start_round();
    void send_home(Index job);
    void apply(const JobExchange& exchange);
    JobExchange exchange_jobs(const JobExchange& exchange);
    void classify(Index job);

    const ProblemData& data_;
    const Time capacity_;
    Solution solution_;
    const Usage& usage_;  // the solution's
    Random random_;
    Work spent_ = 0;
    Relief relief_;

    std::set<MachineLoad> by_load_;
    IndexSet displaced_;  // the jobs that would cost less at home

    Time best_cost_ = kForever;
    Time best_makespan_ = kForever;
    Relief::Terms terms_;             // of this round
    std::vector<JobExchange> undos_;  // what takes this round back, from the last to the first
};

}  // namespace makespan
