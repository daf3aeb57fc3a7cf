// Pairwise repartition: a descent that takes the fullest machine and a lighter one, and splits
// their jobs between them afresh.
//
// With many jobs on a machine, some split of two machines is almost perfect, so this search alone
// usually meets the lower bound. This file chooses the pairs, and `pair_exchange.hpp` their splits.
// After each exchange both machines are below the fuller one's old load, so the makespan never
// rises and the descent ends.
#pragma once

#include <limits>
#include <set>
#include <vector>

#include "model/machine_load.hpp"
#include "search/pair_exchange.hpp"

namespace makespan {

class Repartition {
public:
    // `machine_of` is a feasible solution.
    Repartition(const ProblemData& data, Indices machine_of, Key seed)
        : data_(data),
          solution_(data, machine_of),
          random_(seed),
          exchange_(data, solution_, random_, spent_) {}
    Repartition(const Repartition&) = delete;  // its members refer to each other

    // Found: no load is above `goal`. Exhausted: the fullest machine has no partner left, until the
    // next call. Machines are brought to the load `level` where they can be. Each two-way
    // partition tries every split of its last `enumerated` numbers, so more is slower and finer.
    Outcome run(Time level, Time goal, Index enumerated, Work work);

    // Levels all machines instead: once the fullest has no partner left, it is set aside and the
    // next one follows. Found: that has ended at the last machine.
    Outcome level(Index enumerated, Work work);

    // For `level` alone, before its first call: machines are then compared by finishing time. That
    // is done in floating point, so the caller must check that the result is better.
    void set_speeds(std::span<const double> speeds);

    Work spent() const { return spent_; }
    Time makespan() const { return solution_.usage().makespan(); }
    Time write(std::span<Index> machine_of) const { return solution_.usage().write(machine_of); }

private:
    bool step(Time level, Index enumerated);
    MachineLoad draw_partner();
    bool improve(Index full, Index light, Time level, Index enumerated);
    ShiftGoal goal_for_loads(Index full, Index light, Time level, Index pool) const;
    ShiftGoal goal_for_speeds(Index full, Index light) const;
    void update_load(MachineLoad old);
    void restart_partners();
    Time finish(Index machine) const;

    const ProblemData& data_;
    Solution solution_;
    Random random_;
    Work spent_ = 0;
    PairExchange exchange_;
    std::vector<double> paces_;  // the finishing time for each unit of load, if there are speeds

    std::set<MachineLoad> by_load_;  // with speeds, its loads are finishing times
    Index listed_ = 0;               // the machines that have been put in that set

    MachineLoad next_partner_;  // the lighter machines have failed since the last exchange
    Index failures_ = 0;        // since the last exchange
    Index most_failures_ = std::numeric_limits<Index>::max();
};

}  // namespace makespan
