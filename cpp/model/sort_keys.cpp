#include "model/sort_keys.hpp"

#include <algorithm>
#include <bit>

namespace makespan {

SortKeys::SortKeys(Times durations, std::span<Key> keys) : durations_(durations), keys_(keys) {
    Time longest = 0, shortest = kForever;
    for (const Time duration : durations) {
        longest = std::max(longest, duration);
        shortest = std::min(shortest, duration);
    }
    const int index_bits = static_cast<int>(std::bit_width(durations.size()));
    const int range_bits =
        durations.empty() ? 0 : static_cast<int>(std::bit_width(Key(longest - shortest)));
    const int lost_bits = std::max(0, range_bits + index_bits - 64);
    for (std::size_t j = 0; j < durations.size(); ++j) {
        keys[j] = (Key(longest - durations[j]) >> lost_bits << index_bits) | j;
    }
    longest_ = longest;
    index_bits_ = index_bits;
    lost_bits_ = lost_bits;
}

std::vector<std::pair<Index, Index>> SortKeys::refine() {
    constexpr Index kLongRange = 128;
    std::vector<std::pair<Index, Index>> unsorted;
    if (lost_bits_ == 0) return unsorted;
    const Key index_mask = (Key{1} << index_bits_) - 1, lost_mask = (Key{1} << lost_bits_) - 1;
    for (Index first = 0, last = 0; first < count_of(keys_); first = last) {
        const Key head = keys_[first] >> index_bits_;
        while (last < count_of(keys_) && keys_[last] >> index_bits_ == head) ++last;
        if (last - first == 1) continue;
        const auto range = keys_.subspan(first, last - first);
        for (Key& key : range) {
            const Key job = key & index_mask;
            key = ((Key(longest_ - durations_[job]) & lost_mask) << index_bits_) | job;
        }
        if (std::ranges::is_sorted(range)) continue;
        if (last - first < kLongRange) {
            std::ranges::sort(range);
        } else {
            unsorted.emplace_back(first, last);
        }
    }
    return unsorted;
}

void SortKeys::unpack(std::span<Index> order) {
    const int index_bits = index_bits_;
    const Key index_mask = (Key{1} << index_bits) - 1, longest = Key(longest_);
    for (std::size_t j = 0; j < keys_.size(); ++j) order[j] = Index(keys_[j] & index_mask);
    if (lost_bits_ == 0) {
        for (Key& key : keys_) key = longest - (key >> index_bits);
    } else {
        for (Key& key : keys_) key = Key(durations_[key & index_mask]);
    }
}

}  // namespace makespan
