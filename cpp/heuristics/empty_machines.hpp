// Gives a job to as many empty machines as can have one, at no cost in makespan or moves.
//
// It is a bipartite matching of machines to jobs that they can hold alone. An empty machine takes
// a job from one that has several; or else the only job of another, which then does the same.
// Each job that moves ends alone on a machine where it fits, and one that it leaves only gets
// lighter or takes a job alone, so the solution stays feasible.
#pragma once

#include "model/problem_data.hpp"

namespace makespan {

// `machine_of` is a feasible solution of the sorted data, within `capacity`. `held` has each
// machine's number of jobs, including those that presolve took out. Both are updated.
void fill_empty_machines(const ProblemData& data, Time capacity, std::span<Time> held,
                         std::span<Index> machine_of);

}  // namespace makespan
