// All subset sums of a few numbers, in rising order, built by merging and never by sorting.
//
// The subsets with one more number are the old ones, and the old ones with that number added. Both
// lists rise, so one merge gives the new list.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace makespan {

struct Subset {
    Time sum = 0;
    std::uint32_t members = 0;  // a bit for each number
    Index count = 0;            // the places that it takes, where the caller cares
};

// Whether a rising list, with no sum above this subset's, has one of the same sum and count.
inline bool has_equal(const Subset* begin, const Subset* end, const Subset& subset) {
    for (const Subset* at = end; at != begin && at[-1].sum == subset.sum; --at) {
        if (at[-1].count == subset.count) return true;
    }
    return false;
}

// Extends `subsets` by the choice of taking `item`. Of two with equal sum and count, one is kept.
inline void add_choice(std::vector<Subset>& subsets, Subset item, std::vector<Subset>& scratch) {
    scratch.resize(2 * subsets.size());
    Subset* const merged = scratch.data();
    Subset* merged_end = merged;
    const Subset* without = subsets.data();  // the next subset without the item
    const Subset* const without_end = without + subsets.size();
    for (const Subset& base : subsets) {
        const Subset with{
            .sum = base.sum + item.sum,
            .members = base.members | item.members,
            .count = base.count + item.count,
        };
        while (without != without_end && without->sum <= with.sum) {
            *merged_end = *without;
            ++merged_end;
            ++without;
        }
        if (has_equal(merged, merged_end, with)) continue;
        *merged_end = with;
        ++merged_end;
    }
    scratch.resize(merged_end - merged);
    subsets.swap(scratch);
}

}  // namespace makespan
