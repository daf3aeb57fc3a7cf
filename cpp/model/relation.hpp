// A sparse relation in compressed rows, such as the machines that each job is eligible for.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "model/types.hpp"

namespace makespan {

class Relation {
public:
    Relation() = default;

    // Row `rows[k]` is related to `columns[k]`. A pair that is given twice is kept once.
    Relation(Index row_count, Indices rows, Indices columns)
        : starts_(std::size_t(row_count) + 1), columns_(columns.size()) {
        assert(rows.size() == columns.size());
        // A counting sort. Each entry of `starts_` begins at its row's end, and falls to its start.
        for (const Index row : rows) ++starts_[row];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (std::ptrdiff_t k = std::ssize(rows) - 1; k >= 0; --k) {
            std::size_t& place = starts_[rows[k]];
            --place;
            columns_[place] = columns[k];
        }
        sort_rows_and_drop_repeats(row_count);
    }

    bool empty() const { return columns_.empty(); }
    // The number of pairs.
    std::size_t size() const { return columns_.size(); }

    // The columns of one row, in rising order.
    Indices operator[](Index row) const {
        if (empty()) return {};
        return {columns_.data() + starts_[row], columns_.data() + starts_[row + 1]};
    }

    // The number of pairs in the rows before this one.
    std::size_t start(Index row) const { return starts_[row]; }

    // The same pairs, with a row for each column.
    Relation transposed(Index column_count) const {
        std::vector<Index> rows;
        rows.reserve(size());
        for (Index row = 0; row + 1 < count_of(starts_); ++row) {
            const std::size_t length = starts_[row + 1] - starts_[row];
            rows.insert(rows.end(), length, row);
        }
        return Relation(column_count, columns_, rows);
    }

private:
    void sort_rows_and_drop_repeats(Index row_count) {
        std::size_t kept = 0;
        for (Index row = 0; row < row_count; ++row) {
            const std::span own(columns_.data() + starts_[row], columns_.data() + starts_[row + 1]);
            if (own.size() > 1) std::ranges::sort(own);
            starts_[row] = kept;
            for (const Index column : own) {
                const bool repeats = kept > starts_[row] && column == columns_[kept - 1];
                if (repeats) continue;
                columns_[kept] = column;
                ++kept;
            }
        }
        starts_[row_count] = kept;
        columns_.resize(kept);
    }

    std::vector<std::size_t> starts_;  // where each row begins in `columns_`, and the last one ends
    std::vector<Index> columns_;
};

}  // namespace makespan
