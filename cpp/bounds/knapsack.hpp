// The most valuable sets of jobs that fit on one machine, by dynamic programming in integers.
#pragma once

#include <utility>
#include <vector>

#include "model/types.hpp"

namespace makespan {

class Knapsack {
public:
    // There are `supply[i]` jobs of length `sizes[i]`; the sizes fall, and are from 1 to `capacity`.
    Knapsack(Times sizes, Times supply, Time capacity);

    // Returns the value of the best set. No set that fits may be worth 2^31 or more. `best[i]` gets
    // the value of the best set whose longest job has size i.
    Index solve(std::span<const Index> values, std::span<Index> best);

    // After `solve`: each size in that set, with its number of jobs.
    std::vector<std::pair<Index, Index>> members(Index longest) const;

private:
    // Several jobs of one size, taken together or not at all. Lots of 1, 2, 4, ... make any number.
    struct Lot {
        Index size, jobs, length;
    };

    Index capacity_;
    std::vector<Lot> lots_;        // the shortest size first; each size ends with a lot of one job
    std::vector<Index> last_lot_;  // of each size
    std::vector<Index> before_, after_;
    std::vector<std::uint8_t> taken_;
};

}  // namespace makespan
