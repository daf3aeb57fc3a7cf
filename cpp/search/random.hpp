// Steele, Lea and Flood's SplitMix64. The standard library's distributions differ by platform.
#pragma once

#include <utility>

#include "model/types.hpp"

namespace makespan {

class Random {
public:
    explicit Random(Key seed) : state_(seed) {}

    // A number from 0 to `limit` - 1.
    Index below(Index limit) {
        const Key fraction = next_word() >> 32;  // of 2^32
        return Index((fraction * Key(limit)) >> 32);
    }

    // True once in so many times.
    bool one_in(Index chances) { return below(chances) == 0; }

    // One of the items, which are not none.
    Index pick(Indices items) { return items[below(count_of(items))]; }

    // Keeps at most `count` of the items, chosen at random.
    template <class Container>
    void sample(Container& items, Index count) {
        if (count_of(items) <= count) return;
        for (Index kept = 0; kept < count; ++kept) {
            const Index drawn = kept + below(count_of(items) - kept);
            std::swap(items[kept], items[drawn]);
        }
        items.resize(count);
    }

private:
    // The multipliers and the shifts are the authors'. The last shift of theirs is left out, as it
    // hardly changes the upper half, which is all that is used.
    Key next_word() {
        state_ += kGoldenMultiplier;
        Key mixed = state_;
        mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
        return mixed;
    }

    Key state_;
};

}  // namespace makespan
