// A lower bound on the cost of the moves that bring every machine within its capacity.
//
// If all the jobs whose home is a machine do not fit there, some of them must leave. That costs at
// least the fractional knapsack's value, and at least the cheapest move times the fewest jobs that
// can remove the excess: in load, in count, or in a resource. Setups are ignored, which is safe.
#pragma once

#include <vector>

#include "model/usage.hpp"

namespace makespan {

class MoveBound {
public:
    explicit MoveBound(const ProblemData& data);  // the data must be sorted

    // No solution that extends `usage` has moves that cost less. `kForever` if there is none.
    Time least_moves(const Usage& usage, Times capacities) const;

    // The same where no job is placed yet, and all machines have one capacity.
    Time at_root(Time capacity) const;

private:
    // A job that has a home.
    struct Resident {
        Index job;
        Time duration;
        Time staying;  // its cost at its best home
        Time leaving;  // the least that it costs more anywhere else
    };

    Resident resident(Index job, Index home) const;
    void order_by_price(Index machine);

    // Whether the job is still to be placed.
    bool waits(const Usage& usage, const Resident& resident) const;

    // These are about the waiting jobs whose home is `machine`. `excess` is by how much its load
    // would pass its capacity if they all stayed.
    Time least_cost(const Usage& usage, Index machine, Time capacity) const;
    Time fractional_cost(const Usage& usage, Index machine, Time excess) const;
    Time fewest_leaving(const Usage& usage, Index machine, Time excess) const;
    template <class SizeOf>
    Time fewest_leaving_for(const Usage& usage, Index machine, Time room, SizeOf size_of) const;

    const ProblemData& data_;
    Usage unloaded_;  // the machines without any job
    // The jobs of each home that are eligible there, longest first.
    std::vector<std::vector<Resident>> by_length_;
    // The same, cheapest for their length first. It is empty where that is the same order.
    std::vector<std::vector<Resident>> by_price_;
    std::vector<Resident> ineligible_;  // the jobs that may not run at their best home
};

}  // namespace makespan
