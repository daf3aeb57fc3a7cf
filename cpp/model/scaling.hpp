// Checking durations, and turning floats into integers.
#pragma once

#include <optional>

#include "model/types.hpp"

namespace makespan {

// The sum, or nothing where a value is negative or the sum passes `kForever`.
std::optional<Time> checked_total(Times values);

// Writes each value times 10^k for the least k that makes them all whole, and returns k. Returns
// nothing where a value is neither whole nor a decimal of at most 15 digits, or a product is
// too large.
std::optional<int> scale_decimals(std::span<const double> values, std::span<Time> out);

}  // namespace makespan
