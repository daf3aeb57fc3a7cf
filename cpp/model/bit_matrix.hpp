// Rows of bits, such as a graph's neighbours or sets of jobs.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace makespan {

inline constexpr Index kWordBits = 64;

inline bool contains(std::span<const Key> set, Index member) {
    return has_bit(set[member / kWordBits], member % kWordBits);
}
inline void insert(std::span<Key> set, Index member) {
    set[member / kWordBits] |= single_bit(member % kWordBits);
}
inline void discard(std::span<Key> set, Index member) {
    set[member / kWordBits] &= ~single_bit(member % kWordBits);
}

class BitMatrix {
public:
    BitMatrix() = default;
    BitMatrix(Index rows, Index columns)
        : words_(Index(divide_up(columns, kWordBits))), bits_(std::size_t(rows) * words_) {}

    bool empty() const { return bits_.empty(); }
    Index words() const { return words_; }  // in a row

    std::span<Key> operator[](Index row) {
        return std::span(bits_).subspan(std::size_t(row) * words_, words_);
    }
    std::span<const Key> operator[](Index row) const {
        return std::span(bits_).subspan(std::size_t(row) * words_, words_);
    }

    // How many bits of the row are set.
    Index count(Index row) const {
        Index total = 0;
        for (const Key word : (*this)[row]) total += std::popcount(word);
        return total;
    }

private:
    Index words_ = 0;
    std::vector<Key> bits_;
};

}  // namespace makespan
