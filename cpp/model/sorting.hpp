// A stable radix sort by falling value.
//
// It sorts by the leading bits only, as many as tell most values apart. Each run of values that
// agree in those bits is then sorted in the same way, or by insertion if it is short.
//
// NumPy's sort of packed keys would do, but its speed varies severalfold with the processor.
#pragma once

#include "model/types.hpp"

namespace makespan {

// The counters for digits of this many bits fit in the first-level cache.
inline constexpr int kWidestDigit = 11;

// One stable pass of a radix sort, on the `bits` bits from `shift` up: `kWidestDigit` at most.
void radix_pass(std::span<const Key> from, std::span<Key> to, int shift, int bits);

// Writes the non-negative `values`, largest first, to `sorted`, and where each came from to
// `order`. All three have the same length.
void sort_descending(Times values, std::span<Time> sorted, std::span<Index> order);

}  // namespace makespan
