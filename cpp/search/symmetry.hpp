// Finds the jobs, and the machines, that are equal under every primitive.
//
// Two equal ones can trade places in any solution, so a search need try only one of them. Whatever
// could tell two apart must be compared here, or a search would skip solutions and prove a false
// bound. To miss that two are equal only costs time.
#pragma once

#include <vector>

#include "model/problem_data.hpp"

namespace makespan {

// For each job of the sorted data, the first job that equals it.
std::vector<Index> first_equal_jobs(const ProblemData& data);

// For each machine, the first machine that equals it. `capacities` has any number of rows, each
// with an entry for each machine, and equal machines agree in all of them.
std::vector<Index> first_equal_machines(const ProblemData& data, Times capacities);

}  // namespace makespan
