// A counter for each pair of a group and a machine, most of which are 0.
//
// Where the whole table is small it is an array. Otherwise it is a hash table with linear probing,
// whose memory is in proportion to the counters that are not 0.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "model/types.hpp"

namespace makespan {

class PairCounts {
public:
    // About `expected` counters will be above 0 at a time.
    PairCounts(Index groups, Index machines, std::size_t expected) : machines_(Key(machines)) {
        const Key pairs = Key(groups) * machines_;
        if (pairs <= std::max(kSmallTable, kCountersPerEntry * Key(expected))) {
            dense_.resize(pairs);
        } else {
            slots_.resize(std::bit_ceil(2 * expected + 2));
        }
    }

    Index get(Index group, Index machine) const {
        const Key key = key_of(group, machine);
        if (is_dense()) return dense_[key];
        return slots_[find(key)].count;
    }

    // Returns the new count.
    Index add(Index group, Index machine, Index change) {
        const Key key = key_of(group, machine);
        if (is_dense()) {
            dense_[key] += change;
            return dense_[key];
        }
        const std::size_t at = find(key);
        if (slots_[at].count == 0) ++used_;
        const Index count = slots_[at].count + change;
        assert(count >= 0);
        slots_[at] = {key, count};
        if (count == 0) erase(at);
        if (2 * used_ > slots_.size()) grow();
        return count;
    }

private:
    // An array of this many counters takes 256 kB, which is too little to be worth saving.
    static constexpr Key kSmallTable = 1 << 16;
    // An entry of the half-empty hash table takes the memory of this many counters of the array.
    static constexpr Key kCountersPerEntry = 8;

    struct Slot {
        Key key = 0;
        Index count = 0;  // 0 marks a free slot
    };

    bool is_dense() const { return slots_.empty(); }
    Key key_of(Index group, Index machine) const { return Key(group) * machines_ + Key(machine); }
    std::size_t next(std::size_t at) const { return (at + 1) & (slots_.size() - 1); }

    // The slot that has the key, or else the free one where it belongs. The hash is Fibonacci's.
    std::size_t find(Key key) const {
        const int slot_bits = std::countr_zero(slots_.size());
        std::size_t at = (key * kGoldenMultiplier) >> (64 - slot_bits);
        while (slots_[at].count != 0 && slots_[at].key != key) at = next(at);
        return at;
    }

    // The entries that follow a freed slot are inserted again, so that no probe stops short.
    void erase(std::size_t at) {
        --used_;
        for (at = next(at); slots_[at].count != 0; at = next(at)) {
            const Slot slot = slots_[at];
            slots_[at].count = 0;
            slots_[find(slot.key)] = slot;
        }
    }

    void grow() {
        std::vector<Slot> old(2 * slots_.size());
        old.swap(slots_);
        for (const Slot& slot : old) {
            if (slot.count != 0) slots_[find(slot.key)] = slot;
        }
    }

    Key machines_;
    std::vector<Index> dense_;  // the array, by key
    std::vector<Slot> slots_;   // or else the hash table, whose size is a power of two
    std::size_t used_ = 0;      // the slots that are not free
};

}  // namespace makespan
