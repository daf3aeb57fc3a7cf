// Packs one machine at a time, and chooses its last two jobs so that it is left with little room.
//
// First-fit decreasing ends a machine with whatever single job still fits, and so runs out of short
// jobs early. Some pair of jobs nearly always fits better. This is the minimum bin slack heuristic
// of Gupta and Ho (1999), cut down to pairs so that it takes O(n log n) time. Equal jobs are
// handled together, so where few durations are distinct, it costs little more than writing the
// plan.
#pragma once

#include "model/types.hpp"

namespace makespan {

// For jobs sorted longest first, none longer than `capacity`. A machine that is within `tolerance`
// of the capacity counts as full. Each machine starts with the longest job left, and the jobs that
// are left after `machines` machines get `kNone`. Returns the largest load.
Time minimum_slack(Times sorted, Index machines, Time capacity, Time tolerance,
                   std::span<Index> machine_of);

}  // namespace makespan
