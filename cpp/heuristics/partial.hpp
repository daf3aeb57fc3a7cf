// Partial assignments for list scheduling to complete, for the primitives that it is poor at.
// Each function writes a machine, or `kNone`, for every job. The data must be sorted.
//
// They are only suggestions: list scheduling keeps a job where it is only if the machine admits it.
#pragma once

#include "model/problem_data.hpp"

namespace makespan {

// For setups. A batch is the jobs that have the same dearest setup. The largest batch goes first,
// to the least loaded machine. What does not fit there within `capacity` goes to the next one.
void place_batches(const ProblemData& data, Time capacity, std::span<Index> machine_of);

// For jobs that need several setups, where batches would have each machine pay most of them. The
// jobs are ordered by their setups, the dearest first, and that sequence is cut into one run for
// each machine, at about the least capacity from `least` on that leaves room for the other jobs.
void cut_by_setups(const ProblemData& data, Time least, std::span<Index> machine_of);

// For moves. Every job stays at home, but each machine above `capacity` gives up jobs, the cheapest
// for their length first, as long as it does not fall below the capacity or pass the move budget.
void keep_homes(const ProblemData& data, Time capacity, std::span<Index> machine_of);

}  // namespace makespan
