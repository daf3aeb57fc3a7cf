#include "model/sorting.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <utility>

namespace makespan {
namespace {

// A key's upper half is its head: the leading bits of its value's distance from the largest value.
// Its lower half is the value's index.
constexpr int kHalf = 32;
// Up to this many keys, an insertion sort is faster than a radix pass.
constexpr std::size_t kShortRun = 24;
// Heads that are this much wider than the number of keys tell most of the keys apart.
constexpr int kSpareHeadBits = 4;

Index index_in(Key key) { return Index(std::uint32_t(key)); }
Key head_of(Key key) { return key >> kHalf; }

void insertion_sort(Times values, std::span<Key> keys) {
    for (std::size_t next = 1; next < keys.size(); ++next) {
        const Key key = keys[next];
        const Time value = values[index_in(key)];
        std::size_t at = next;
        while (at > 0 && values[index_in(keys[at - 1])] < value) {
            keys[at] = keys[at - 1];
            --at;
        }
        keys[at] = key;
    }
}

// Gives the keys new heads, and sorts them by those. Returns whether the heads are whole distances,
// with no bits lost.
bool sort_by_heads(Times values, std::span<Key> keys, std::span<Key> spare) {
    Time largest = 0;
    Time least = kForever;
    for (const Key key : keys) {
        largest = std::max(largest, values[index_in(key)]);
        least = std::min(least, values[index_in(key)]);
    }
    const int range_bits = bit_count(Key(largest - least));
    const int count_bits = bit_count(keys.size());
    const int wanted_bits = std::min(range_bits, count_bits + kSpareHeadBits);
    const int widest_digit = std::min(kWidestDigit, count_bits);
    const int passes = (wanted_bits + widest_digit - 1) / widest_digit;
    const int head_bits = std::min({range_bits, passes * widest_digit, kHalf});
    const int lost_bits = range_bits - head_bits;

    // The passes go back and forth between the two arrays, and must end in `keys`.
    std::span<Key> from = keys;
    std::span<Key> to = spare.first(keys.size());
    if (passes % 2 == 1) std::swap(from, to);
    std::ranges::transform(keys, from.begin(), [=](Key key) {
        const Index index = index_in(key);
        const Key head = Key(largest - values[index]) >> lost_bits;
        return (head << kHalf) | Key(index);
    });
    for (int pass = 0; pass < passes; ++pass) {
        const int digit_bits = (head_bits + passes - 1) / passes;
        radix_pass(from, to, kHalf + pass * digit_bits, digit_bits);
        std::swap(from, to);
    }
    return lost_bits == 0;
}

// Sorts keys by their values, whatever their heads were. Returns whether each head is now its
// value's whole distance from the largest.
bool sort_run(Times values, std::span<Key> keys, std::span<Key> spare) {
    if (keys.size() <= kShortRun) {
        insertion_sort(values, keys);
        return false;
    }
    const bool heads_are_whole = sort_by_heads(values, keys, spare);
    if (heads_are_whole) return true;

    std::size_t first = 0;
    while (first < keys.size()) {
        std::size_t end = first + 1;
        while (end < keys.size() && head_of(keys[end]) == head_of(keys[first])) ++end;
        if (end - first > 1) sort_run(values, keys.subspan(first, end - first), spare);
        first = end;
    }
    return false;
}

}  // namespace

void radix_pass(std::span<const Key> from, std::span<Key> to, int shift, int bits) {
    const Key digits = single_bit(bits);
    const auto digit_of = [=](Key key) { return (key >> shift) & (digits - 1); };

    // For each digit: first how many keys have it, and then the place for the next of them.
    std::array<std::uint32_t, 1 << kWidestDigit> storage;
    const std::span<std::uint32_t> places = std::span(storage).first(digits);
    std::ranges::fill(places, 0);
    for (const Key key : from) ++places[digit_of(key)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), std::uint32_t{0});
    for (const Key key : from) {
        const std::uint32_t place = places[digit_of(key)]++;
        to[place] = key;
    }
}

void sort_descending(Times values, std::span<Time> sorted, std::span<Index> order) {
    // The output holds the keys meanwhile; signed and unsigned integers may alias.
    const std::span keys(reinterpret_cast<Key*>(sorted.data()), sorted.size());
    const std::unique_ptr<Key[]> scratch(new Key[keys.size()]);
    const std::span spare(scratch.get(), keys.size());
    std::iota(keys.begin(), keys.end(), Key{0});

    const bool heads_are_whole = sort_run(values, keys, spare);
    std::ranges::transform(keys, order.begin(), index_in);
    if (heads_are_whole) {
        // The heads give the values back, without a cache miss for each.
        const Key largest = Key(values[order[0]]);
        for (Key& key : keys) key = largest - head_of(key);
    } else {
        for (Key& key : keys) key = Key(values[index_in(key)]);
    }
}

}  // namespace makespan
