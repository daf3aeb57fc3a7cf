// How the differencing methods keep track of which jobs share a machine.
//
// The jobs of one machine of a partial plan form a part, and its first job is its leader. When two
// parts are joined, the later leader is made to point at the earlier. So every job points at itself
// or at an earlier job on the same machine.
#pragma once

#include <algorithm>
#include <compare>

#include "model/types.hpp"

namespace makespan {

// The jobs that a partial plan has on one machine.
struct Part {
    Time load;
    Index leader;

    auto operator<=>(const Part&) const = default;
};

// The union of two parts. A part without jobs has a leader beyond the last job.
inline Part join_parts(Part a, Part b, std::span<Index> leader_of) {
    const Index earlier = std::min(a.leader, b.leader);
    const Index later = std::max(a.leader, b.leader);
    if (later < count_of(leader_of)) leader_of[later] = earlier;
    return {a.load + b.load, earlier};
}

// Replaces each job's pointer by its machine. Machines are numbered in the order of their leaders.
inline void number_machines(std::span<Index> leader_of) {
    Index machines = 0;
    for (Index job = 0; job < count_of(leader_of); ++job) {
        const Index leader = leader_of[job];
        if (leader == job) {
            leader_of[job] = machines;
            ++machines;
        } else {
            leader_of[job] = leader_of[leader];  // which is a machine already
        }
    }
}

}  // namespace makespan
