// A bound on the number of like machines from a clique and a flow (Gendreau, Laporte and Semet).
//
// Two jobs *exclude* each other if no machine can hold both, under the capacity, the job limit,
// resources, conflicts and setups. In a *clique* all pairs do, so each job has its own machine.
// Take any other jobs, the *guests*. A guest can join only a job of the clique that it does not
// exclude, its *host*. What the guests take beyond the time that their hosts leave goes to further
// machines, each of which takes at most the capacity.
//
// That holds for any clique and any guests. Cliques are chosen greedily, which finds the largest in
// a threshold graph. The best guests are those that a maximum flow of time cannot place.
#pragma once

#include <vector>

#include "model/problem_data.hpp"

namespace makespan {

struct CliqueBound {
    Time machines = 0;
    std::vector<Index> clique;
    std::vector<Index> guests;
    Work spent = 0;
};

// The machines are like the data's first, the capacity is positive, and each job fits on a machine
// alone. It takes time and bits in the square of the number of jobs.
CliqueBound clique_bound(const ProblemData& data, Time capacity);

}  // namespace makespan
