// Adds up and checks a finished plan, with no help from the search that made it.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "model/types.hpp"

namespace makespan {

// Throws unless `machine` exists. As an unsigned number a negative one is too large as well.
inline void require_machine(Index machine, std::size_t machines) {
    if (static_cast<std::size_t>(machine) >= machines) {
        throw std::logic_error("makespan built a plan that leaves a job without a machine");
    }
}

// Adds each duration to its machine's load.
inline void add_loads(Times durations, Indices machine_of, std::span<Time> loads) {
    for (std::size_t job = 0; job < durations.size(); ++job) {
        const Index machine = machine_of[job];
        require_machine(machine, loads.size());
        loads[machine] += durations[job];
    }
}

// The same for floats, carrying each addition's rounding error along (Knuth's two-sum).
inline void add_float_loads(std::span<const double> durations, Indices machine_of,
                            std::span<double> loads) {
    std::vector<double> errors(loads.size());
    for (std::size_t job = 0; job < durations.size(); ++job) {
        const Index machine = machine_of[job];
        require_machine(machine, loads.size());
        const double sum = loads[machine] + durations[job];
        const double added = sum - loads[machine];
        const double lost_of_load = loads[machine] - (sum - added);
        const double lost_of_duration = durations[job] - added;
        errors[machine] += lost_of_load + lost_of_duration;
        loads[machine] = sum;
    }
    for (std::size_t machine = 0; machine < loads.size(); ++machine) {
        loads[machine] += errors[machine];
    }
}

// The fewest and the most jobs on a machine.
inline std::pair<Index, Index> count_range(Indices machine_of, Index machines) {
    std::vector<Index> counts(machines);
    for (const Index machine : machine_of) {
        require_machine(machine, counts.size());
        ++counts[machine];
    }
    const auto [fewest, most] = std::ranges::minmax(counts);
    return {fewest, most};
}

// Whether no two jobs of a group share a machine. Job `jobs[k]` is in `groups[k]`, which rise.
inline bool keeps_apart(Indices jobs, Indices groups, Indices machine_of, Index machines) {
    struct Member {
        Index group = kNone;
        Index job = kNone;
    };
    // The groups come one after the other, so each machine need only remember its latest member.
    std::vector<Member> latest(machines);
    for (std::size_t k = 0; k < jobs.size(); ++k) {
        const Member member{groups[k], jobs[k]};
        const Index machine = machine_of[member.job];
        require_machine(machine, latest.size());
        const Member previous = latest[machine];
        if (previous.group == member.group && previous.job != member.job) return false;
        latest[machine] = member;
    }
    return true;
}

// Whether every value is from 0 to `count` - 1.
inline bool is_within(Times values, Time count) {
    return std::ranges::all_of(values, [=](Time value) { return value >= 0 && value < count; });
}

// Undoes a sort: the value in place j goes to the place `order[j]` of `out`.
inline void scatter(Indices values, Indices order, std::span<Index> out) {
    for (std::size_t j = 0; j < order.size(); ++j) out[order[j]] = values[j];
}

}  // namespace makespan
