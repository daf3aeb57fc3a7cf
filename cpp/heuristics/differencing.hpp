// Karmarkar and Karp's largest differencing method, for m machines.
#pragma once

#include "model/types.hpp"

namespace makespan {

// Every job starts as a partial plan of its own. The two partial plans with the widest spread
// between their machines are merged, fullest machine with emptiest, until one is left. Writes the
// machines and returns the makespan.
Time largest_differencing(Times sorted, Index machines, std::span<Index> machine_of);

}  // namespace makespan
