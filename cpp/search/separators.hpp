// Splits jobs, in their given order, into one run for each machine: chains-on-chains partitioning.
//
// A separator is the place between two runs. Every limit on a run has the form "if this separator
// is at least here, then that one is at least there". So moving a separator right only when a limit
// forces it ends at the leftmost solution, or shows that there is none.
#pragma once

#include "model/problem_data.hpp"

namespace makespan {

// Machine k takes the jobs from `separators[k]` up to `separators[k + 1]`; the first separator is 0
// and the last is the number of jobs. None may start right of its place in the leftmost solution.
// `prefixes` has a row for the durations and one for each resource, in which entry j is the total
// of the first j jobs. Every load, initial load included, is to be from `least_load` to `capacity`,
// and every run is to have at least `min_jobs` jobs. While the outcome is Running, `separators`
// holds the progress.
Outcome place_separators(const ProblemData& data, Times prefixes, Time least_load, Time capacity,
                         Index min_jobs, std::span<Index> separators, Work work);

}  // namespace makespan
