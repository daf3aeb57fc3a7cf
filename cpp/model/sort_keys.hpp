// A stable sort by falling duration, as a plain sort of 64-bit keys, which NumPy vectorises.
//
// A key holds a job's distance from the longest duration above the job's index. Where the two do
// not fit, the distance loses its low bits, and jobs that then look equal are put right afterwards.
#pragma once

#include <utility>
#include <vector>

#include "model/types.hpp"

namespace makespan {

class SortKeys {
public:
    // Writes the keys. Both arrays must outlive this object.
    SortKeys(Times durations, std::span<Key> keys);

    // After the sort: restores the lost bits. Returns the long ranges that need sorting again.
    std::vector<std::pair<Index, Index>> refine();

    // Writes the jobs in order, and overwrites each key with its job's duration.
    void unpack(std::span<Index> order);

private:
    Times durations_;
    std::span<Key> keys_;
    Time longest_ = 0;
    int index_bits_ = 0;
    int lost_bits_ = 0;
};

}  // namespace makespan
