// A stable radix sort by falling value.
//
// NumPy's sort of packed keys would do, but its speed varies severalfold with the processor.
#pragma once

#include "model/types.hpp"

namespace makespan {

inline constexpr int kWidestDigit = 11;

// One stable pass of a radix sort, on the `bits` bits from `shift` up: `kWidestDigit` at most.
void deal_by_digit(std::span<const Key> from, std::span<Key> to, int shift, int bits);

// Writes the non-negative `values`, largest first, to `sorted`, and where each came from to
// `order`. `spare` is working room. All four have the same length.
void sort_descending(Times values, std::span<Key> sorted, std::span<Index> order,
                     std::span<Key> spare);

}  // namespace makespan
