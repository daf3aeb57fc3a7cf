// The integers that every kernel works in.
//
// Callers guarantee that all durations and starting loads add up to at most `kForever`, so no sum
// of them overflows. Products can, and go through `times`.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

namespace makespan {

using Time = std::int64_t;
using Index = std::int32_t;
using Key = std::uint64_t;
using Times = std::span<const Time>;

inline constexpr Time kForever = std::numeric_limits<Time>::max();

// The product of two non-negative numbers, or `kForever` where it is larger.
inline Time times(Time a, Time b) {
    if (((a | b) >> 31) == 0) return a * b;
    return a != 0 && b > kForever / a ? kForever : a * b;
}

// The sum of two non-negative numbers, or `kForever` where it is larger.
inline Time plus(Time a, Time b) { return a > kForever - b ? kForever : a + b; }

inline Time divide_up(Time a, Time b) { return a / b + (a % b > 0); }

template <class Container>
Index count_of(const Container& items) {
    return static_cast<Index>(items.size());
}

}  // namespace makespan
