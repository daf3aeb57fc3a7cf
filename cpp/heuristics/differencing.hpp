// Karmarkar and Karp's largest differencing method, for m machines.
//
// Every job starts as a partial plan of its own. The two partial plans with the widest spread
// between their machines are merged, fullest machine with emptiest, until one is left. A merge
// never has a wider spread than the wider of its two plans, and large spreads cancel each other.
#pragma once

#include "model/types.hpp"

namespace makespan {

// For jobs sorted longest first. Writes the machines and returns the makespan.
Time largest_differencing(Times sorted, Index machines, std::span<Index> machine_of);

}  // namespace makespan
