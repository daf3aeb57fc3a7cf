// The cardinality bound: a lower bound on the makespan from the limits on job counts.
//
// Any r machines must hold some number of jobs: their minimums, or what the others cannot take.
// Those jobs take no less than the shortest that many, and one machine carries an r-th of it.
//
// Two choices of r machines are tried. The first is those that hold the r longest jobs, with others
// added if they are fewer than r. We do not know which they are, so they are given the loosest
// limits and the least initial loads of any. The second is the machines that are sure to be
// busiest.
#pragma once

#include "model/problem_data.hpp"

namespace makespan {

// The data must be sorted, and have limits on the job counts.
Time cardinality_bound(const ProblemData& data);

}  // namespace makespan
