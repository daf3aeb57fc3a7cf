// A set of up to 128 jobs, with a bit for each.
//
// The jobs are split in two halves, and each half has a word. Jobs that are alike form a class, and
// have neighbouring bits in one half. A set always has the lowest bits of a class, so a multiset of
// durations has one representation.
#pragma once

#include <array>
#include <bit>

#include "model/types.hpp"

namespace makespan {

inline constexpr Index kBitsPerHalf = 64;
inline constexpr Index kJobBits = 2 * kBitsPerHalf;

// A value for each bit of a set.
template <class T>
using ByJobBit = std::array<T, kJobBits>;

// The half that a bit is in, and the word of that half in which only this bit is set.
inline Index half_of(Index bit) { return bit / kBitsPerHalf; }
inline Key word_of(Index bit) { return single_bit(bit % kBitsPerHalf); }

struct JobSet {
    Key words[2] = {0, 0};  // by half

    bool empty() const { return (words[0] | words[1]) == 0; }
    Index size() const { return std::popcount(words[0]) + std::popcount(words[1]); }
    bool has(Index bit) const { return has_bit(words[half_of(bit)], bit % kBitsPerHalf); }
    void add(Index bit) { words[half_of(bit)] |= word_of(bit); }

    // The lowest bit of a set that is not empty.
    Index lowest() const {
        if (words[0] != 0) return std::countr_zero(words[0]);
        return kBitsPerHalf + std::countr_zero(words[1]);
    }

    JobSet operator&(const JobSet& other) const {
        return {{words[0] & other.words[0], words[1] & other.words[1]}};
    }
    JobSet operator|(const JobSet& other) const {
        return {{words[0] | other.words[0], words[1] | other.words[1]}};
    }
    JobSet operator^(const JobSet& other) const {
        return {{words[0] ^ other.words[0], words[1] ^ other.words[1]}};
    }
    JobSet except(const JobSet& other) const {
        return {{words[0] & ~other.words[0], words[1] & ~other.words[1]}};
    }
};

// Visits the place of each bit that is set, rising.
template <class Visit>
void for_each_bit(Key word, Visit visit) {
    while (word != 0) {
        visit(Index(std::countr_zero(word)));
        word &= word - 1;  // which clears the lowest
    }
}

template <class Visit>
void for_each_bit(const JobSet& set, Visit visit) {
    for (Index half = 0; half < 2; ++half) {
        for_each_bit(set.words[half], [&](Index bit) { visit(kBitsPerHalf * half + bit); });
    }
}

}  // namespace makespan
