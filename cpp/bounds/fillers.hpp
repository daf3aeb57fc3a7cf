// A bound from job limits.
#pragma once

#include "search/shop.hpp"

namespace makespan {

// Any r machines must hold some number of jobs: their minimums, or what the others cannot take.
// Those jobs take no less than the shortest that many, and one machine carries an r-th of it. The r
// machines are first those with the r longest jobs, then those with the largest initial loads.
// The shop has limits, and places for all its jobs.
Time filler_bound(const Shop& shop);

}  // namespace makespan
