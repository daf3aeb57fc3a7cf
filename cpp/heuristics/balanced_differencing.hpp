// Michiels, Korst, Aarts and van Leeuwen's differencing, which keeps the job counts equal.
//
// Each tuple of m sorted jobs is a partial plan with one job on each machine. The two plans with
// the widest spread are merged, fullest machine with emptiest, until one is left. Every machine
// gets one job of each tuple, and only the last tuple can be short, so the machines' numbers of
// jobs differ by at most one.
#pragma once

#include "model/types.hpp"

namespace makespan {

// For jobs sorted longest first. Writes the machines and returns the makespan.
Time balanced_differencing(Times sorted, Index machines, std::span<Index> machine_of);

}  // namespace makespan
