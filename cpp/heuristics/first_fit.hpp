// First fit: each job in turn goes to the lowest machine that it does not push past a capacity.
// Both functions write the machines and return the largest load, or nothing if a job is left over.
#pragma once

#include <optional>

#include "model/types.hpp"

namespace makespan {

// For jobs in any order. O(n log m).
std::optional<Time> first_fit(Times durations, Index machines, Time capacity,
                              std::span<Index> machine_of);

// For jobs sorted longest first. Close to O(n).
std::optional<Time> first_fit_decreasing(Times sorted, Index machines, Time capacity,
                                         std::span<Index> machine_of);

}  // namespace makespan
