// Chooses the move or swap that best relieves an overloaded machine, for the cost of its moves.
//
// An exchange is valued by the overload that it removes from its two machines, over what it adds to
// the cost of the moves. One that leaves neither machine overloaded counts double, since any other
// needs a further exchange. A job that has already left its home costs nothing to move again, so
// the cheap exchanges string moves into chains and cycles.
//
// Of two exchanges of one value, that which leaves the spare room on fewer machines is better, as
// in best fit. Loads are taken for sums of durations, so the data must have no setups.
#pragma once

#include <set>

#include "model/machine_load.hpp"
#include "search/random.hpp"
#include "search/solution.hpp"

namespace makespan {

// The job `given` goes to `partner`, and `taken`, unless it is `kNone`, takes its place.
struct JobExchange {
    Index partner = kNone;
    Index given = kNone;
    Index taken = kNone;

    bool exists() const { return partner != kNone; }
};

// Whether both machines keep all their limits but the capacity.
bool keeps_limits(const Usage& usage, const JobExchange& exchange);

class Relief {
public:
    // What an exchange may do, and how ties are broken.
    struct Terms {
        Time most_cost = kForever;  // that it may add
        Index held = kNone;         // a job that must stay where it is
        bool is_hasty = false;      // whether partners with little room are left out
        bool is_random = false;     // whether chance breaks ties, in place of best fit
    };

    Relief(const ProblemData& data, const Solution& solution, Time capacity, Random& random,
           Work& spent);

    // The best exchange for the fullest machine, if any lowers the total overload. `by_load` has
    // every machine. A `thorough` search tries more partners.
    JobExchange best(const std::set<MachineLoad>& by_load, const Terms& terms, bool thorough);

    // What it adds to the cost of the moves if a job goes from one machine to another.
    Time added_cost(Index job, Index from, Index to) const {
        const Home& home = homes_[job];
        if (home.is_one_of_several) return data_.move_cost(job, to) - data_.move_cost(job, from);
        if (home.machine == from) return home.cost;
        return home.machine == to ? -home.cost : 0;
    }

private:
    // A copy of what the data says of a job's home, which is quicker to read.
    struct Home {
        Time cost;
        Index machine;
        bool is_one_of_several;
    };

    double value_of(Time removed, bool settles_both, Time cost) const;
    void consider_partner(Index partner);
    void weigh(const JobExchange& exchange, Time shift, Time cost);

    const ProblemData& data_;
    const Solution& solution_;
    const Time capacity_;
    Random& random_;
    Work& spent_;
    std::vector<Home> homes_;  // by job
    double least_price_ = 1;   // what an exchange is charged even if its moves are free

    // The search that is under way.
    Terms terms_;
    Index machine_ = kNone;
    Time excess_ = 0;  // of that machine
    Time room_ = 0;    // of the partner at hand
    JobExchange best_;
    double best_value_ = 0;
    double best_fit_ = 0;
};

}  // namespace makespan
