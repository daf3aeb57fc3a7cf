// A packing onto like machines under their primitives, in close to linear time.
//
// It fills one machine at a time with the longest job that fits, as first-fit decreasing does. That
// alone would leave all the short jobs for the last machines, which then run out of places or of a
// resource. So each machine takes its share of those too, and keeps room for the short jobs that
// this needs. Jobs whose setups the machine has paid come first.
#pragma once

#include "model/problem_data.hpp"

namespace makespan {

// The data is sorted, and has a machine for each job. Each job must fit on a machine of its own.
// Writes the machines, which count from 0, and returns the largest load.
Time constrained_packing(const ProblemData& data, Time capacity, std::span<Index> machine_of);

}  // namespace makespan
