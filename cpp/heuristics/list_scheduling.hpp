// List scheduling: each job in turn goes to the least loaded machine, ties to the lowest index.
#pragma once

#include <utility>

#include "model/types.hpp"

namespace makespan {

// Adds the jobs to `loads` and writes their machines. Returns the latest end of any of these jobs
// and the first job that ends then, or (0, 0) without jobs. O(m + n log m).
std::pair<Time, Index> list_schedule(Times durations, std::span<Time> loads,
                                     std::span<Index> machine_of);

}  // namespace makespan
