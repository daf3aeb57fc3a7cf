#include "model/scaling.hpp"

#include <array>

namespace makespan {
namespace {

// Up to 10^22 a power of ten is exact as a double, so dividing by it rounds as parsing does.
constexpr int kMostPlaces = 22;
// No two decimals of 15 digits share a double.
constexpr double kDigitLimit = 1e15;
// A whole double is exact at any size that fits a `Time`.
constexpr double kWholeLimit = 0x1p63;

constexpr auto kPowers = [] {
    std::array<double, kMostPlaces + 1> powers{1.0};
    for (int k = 1; k <= kMostPlaces; ++k) powers[k] = powers[k - 1] * 10;
    return powers;
}();

// What `digits` returns for a value that cannot be written so.
constexpr Time kNotExact = -1;

// The digits of `value` written with this many decimal places, as a whole number.
inline Time digits(double value, int places) {
    const double scaled = value * kPowers[places];
    const double limit = places == 0 ? kWholeLimit : kDigitLimit;
    const bool is_in_range = scaled >= 0 && scaled < limit;  // which NaN is not
    if (!is_in_range) return kNotExact;
    const auto whole = static_cast<Time>(places == 0 ? scaled : scaled + 0.5);
    const double read_back = static_cast<double>(whole) / kPowers[places];
    return read_back == value ? whole : kNotExact;
}

// The number `digits` / 10^`places`.
struct Decimal {
    Time digits;
    int places;
};

// The value with as few places as it can be written with.
std::optional<Decimal> shortest_decimal(double value) {
    for (int places = 0; places <= kMostPlaces; ++places) {
        const Time whole = digits(value, places);
        if (whole != kNotExact) return Decimal{whole, places};
    }
    return std::nullopt;
}

// Multiplies each value by 10^`zeros`. Returns false if one becomes too large.
bool append_zeros(std::span<Time> values, int zeros) {
    for (Time& value : values) {
        for (int k = 0; k < zeros; ++k) value = times(value, 10);
        if (value == kForever) return false;
    }
    return true;
}

// Scales the values from `first` on, for as long as this many places will do. Returns where that
// ends. In a loop of its own, the compiler works out what depends on `places` only once.
std::size_t scale_run(std::span<const double> values, std::size_t first, int places,
                      std::span<Time> out) {
    for (std::size_t j = first; j < values.size(); ++j) {
        out[j] = digits(values[j], places);
        if (out[j] < 0) return j;
    }
    return values.size();
}

}  // namespace

// The loop has no branch. A negative value has its top bit set, and so has the first total that is
// too large.
std::optional<Time> checked_total(Times values) {
    Key total = 0;
    Key bits_seen = 0;
    for (const Time value : values) {
        total += static_cast<Key>(value);
        bits_seen |= total | static_cast<Key>(value);
    }
    if (bits_seen > Key(kForever)) return std::nullopt;
    return static_cast<Time>(total);
}

std::optional<int> scale_decimals(std::span<const double> values, std::span<Time> out) {
    int places = 0;  // the most that any value so far has needed
    for (std::size_t j = 0; j < values.size(); ++j) {
        j = scale_run(values, j, places, out);
        if (j == values.size()) break;

        const std::optional<Decimal> own = shortest_decimal(values[j]);
        if (!own) return std::nullopt;
        out[j] = own->digits;
        if (own->places < places) {
            // It had too many digits for a double, but may still fit an integer.
            if (!append_zeros(out.subspan(j, 1), places - own->places)) return std::nullopt;
        } else {
            if (!append_zeros(out.first(j), own->places - places)) return std::nullopt;
            places = own->places;
        }
    }
    return places;
}

}  // namespace makespan
