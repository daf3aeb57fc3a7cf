// List scheduling under every primitive.
//
// The least loaded machine may refuse a job, and so may many after it. To keep the time close to
// linear, only a few are tried for each job. The result is checked whole at the end, so a poor
// choice can make it infeasible but never wrongly feasible.
#pragma once

#include <optional>

#include "model/problem_data.hpp"

namespace makespan {

// Each job with a machine in `machine_of` stays there if that machine admits it. Each other job
// goes, in turn, to the least loaded machine that admits it and leaves enough jobs for the others'
// minimums. A job that finds none goes to an eligible machine all the same, so that a local search
// can start from the result. Returns the makespan if the solution is feasible.
std::optional<Time> constrained_list_schedule(const ProblemData& data, std::span<Index> machine_of);

}  // namespace makespan
