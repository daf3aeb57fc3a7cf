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

// The digits of `value` written with this many decimal places, or -1.
Time digits(double value, int places) {
    const double scaled = value * kPowers[places];
    if (!(scaled >= 0 && scaled < (places == 0 ? kWholeLimit : kDigitLimit))) return -1;
    const auto whole = static_cast<Time>(places == 0 ? scaled : scaled + 0.5);
    return static_cast<double>(whole) / kPowers[places] == value ? whole : -1;
}

Time shifted(Time value, int places) {
    for (; places > 0; --places) value = times(value, 10);
    return value;
}

}  // namespace

std::optional<Time> checked_total(Times values) {
    Key total = 0, signs = 0;
    for (const Time value : values) {
        total += static_cast<Key>(value);
        signs |= total | static_cast<Key>(value);
    }
    if (signs >> 63) return std::nullopt;
    return static_cast<Time>(total);
}

std::optional<int> scale_decimals(std::span<const double> values, std::span<Time> out) {
    int places = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
        out[j] = digits(values[j], places);
        if (out[j] >= 0) continue;
        int own = 0;
        while (own <= kMostPlaces && (out[j] = digits(values[j], own)) < 0) ++own;
        if (own > kMostPlaces) return std::nullopt;
        if (own < places) {
            if ((out[j] = shifted(out[j], places - own)) == kForever) return std::nullopt;
            continue;
        }
        for (Time& earlier : out.first(j)) {
            if ((earlier = shifted(earlier, own - places)) == kForever) return std::nullopt;
        }
        places = own;
    }
    return places;
}

}  // namespace makespan
