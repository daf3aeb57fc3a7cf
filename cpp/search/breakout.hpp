// Breakout local search (Morris, 1993) for a solution within a capacity.
//
// Each step exchanges any subset of an overloaded machine's jobs for any subset of another's, so as
// to lower the weighted sum of overloads. At a local minimum the overloaded machine gains weight,
// until passing its overload to another machine counts as an improvement. The overload thus moves
// through the solution, and changes it, until it meets the room that is left. This works where
// machines hold too few jobs for pairwise repartition.
#pragma once

#include <vector>

#include "search/index_set.hpp"
#include "search/solution.hpp"
#include "search/subset_sums.hpp"

namespace makespan {

class Breakout {
public:
    // `machine_of` keeps the limits on the numbers of jobs, and so does every exchange.
    Breakout(const ProblemData& data, Indices machine_of, Key seed);

    // Found: no load is above `capacity`, which is at least every initial load.
    Outcome run(Time capacity, Work work);

    Work spent() const { return spent_; }
    Time write(std::span<Index> machine_of) const { return solution_.usage().write(machine_of); }

private:
    // What a machine can give: the subsets of some of its jobs.
    struct Candidates {
        std::vector<Index> jobs;
        std::vector<Subset> subsets;  // by rising sum; empty until they are needed
    };

    // An exchange with `partner`. `given` and `taken` are bit sets over the two lists of
    // candidates.
    struct Move {
        double gain = 0;  // by how much the weighted overload falls
        Index partner = kNone;
        std::uint32_t given = 0;
        std::uint32_t taken = 0;
    };

    void step();
    template <class MachineAt>
    void consider_some(Index over, Index count, MachineAt machine_at, Move& best);
    void consider(Index over, Index partner, Move& best);
    void reweigh(Index over);
    void apply(Index over, const Move& move);
    void take_candidates(Index machine, std::uint32_t members);
    const Candidates& candidates(Index machine);
    void classify(Index machine);

    const ProblemData& data_;
    Solution solution_;
    Random random_;
    Time capacity_ = -1;                  // of the last call
    IndexSet overloaded_;                 // the machines above it
    IndexSet underloaded_;                // and those below it
    std::vector<double> weights_;         // by machine: the price of a unit of overload, at least 1
    std::vector<Candidates> candidates_;  // by machine
    std::vector<Subset> scratch_;
    std::vector<Index> moved_;  // the jobs of the exchange that is being made
    Work spent_ = 0;
};

}  // namespace makespan
