// Cuts jobs, in their given order, into one run for each machine.
//
// Every rule on a run says "if this cut is at least here, that one is at least there". So moving a
// cut right only when a rule forces it ends at the leftmost solution, or shows that there is none.
#pragma once

#include "search/shop.hpp"

namespace makespan {

struct RunRules {
    Time least_load, most_load;  // initial load included; no initial load is above `most_load`
    Index fewest, most;
};

// Machine k takes the jobs from `cuts[k]` up to `cuts[k + 1]`; the first cut is 0 and the last is
// the number of jobs. No cut may start right of its place in the leftmost solution. `prefix[j]` is
// the total of the first j jobs. While the outcome is Running, `cuts` holds the progress.
Outcome settle_cuts(Times prefix, Times initial, RunRules rules, std::span<Index> cuts, Work work);

}  // namespace makespan
