// The integers that every kernel works in.
//
// Callers guarantee that all durations, all setups and any one initial load add up to at most
// `kForever`, so no load overflows. Products, and sums over machines, go through `times` and
// `plus`. Assertions state the kernels' invariants, and are on in the build that `make sanitize`
// tests.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace makespan {

using Time = std::int64_t;   // a duration or a load, and any other amount that may be large
using Index = std::int32_t;  // a job, a machine or a place in a list, or a number of those
using Key = std::uint64_t;   // a word that is used for its bits
using Times = std::span<const Time>;
using Indices = std::span<const Index>;

// Effort is counted in steps of about a nanosecond, never by the clock, so that a search does the
// same on every machine. Each search has a `run` that spends about as much as it is given, and can
// be called again to go on.
using Work = std::int64_t;

// How a call of `run` ended: the work was spent, a solution was found, the search space was
// exhausted, or a table would have outgrown its limit.
enum class Outcome { kRunning, kFound, kExhausted, kTooLarge };

inline constexpr Time kForever = std::numeric_limits<Time>::max();

// Stands for no job, no machine or no place.
inline constexpr Index kNone = -1;

// 2^64 over the golden ratio. A product with it spreads neighbouring numbers over the upper bits.
inline constexpr Key kGoldenMultiplier = 0x9e3779b97f4a7c15;

// The product of two non-negative numbers, or `kForever` where it is larger.
inline Time times(Time a, Time b) {
    const bool both_are_small = ((a | b) >> 31) == 0;  // the usual case, which needs no division
    if (both_are_small) return a * b;
    if (a != 0 && b > kForever / a) return kForever;
    return a * b;
}

// The sum of two non-negative numbers, or `kForever` where it is larger.
inline Time plus(Time a, Time b) { return a > kForever - b ? kForever : a + b; }

// The quotient, rounded up. `b` is positive.
inline Time divide_up(Time a, Time b) { return a / b + (a % b > 0); }

// The amount, or 0 in place of a negative one.
inline Time positive_part(Time amount) { return std::max<Time>(0, amount); }

// The word in which only this bit is set.
inline Key single_bit(Key bit) { return Key{1} << bit; }
inline bool has_bit(Key word, Key bit) { return ((word >> bit) & 1) != 0; }

// The number of bits that it takes to write `number`.
inline int bit_count(Key number) { return static_cast<int>(std::bit_width(number)); }

// The numbers from 0 to `count` - 1.
inline std::vector<Index> all_indices(Index count) {
    std::vector<Index> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

// The size of a container, as a signed number.
template <class Container>
Index count_of(const Container& items) {
    return static_cast<Index>(items.size());
}

}  // namespace makespan
