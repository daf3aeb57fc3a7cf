// Which pairs of jobs share a conflict group.
//
// Conflicts that are given as pairs put a job in hundreds of groups, so up to a size the answers
// are kept in a matrix. With more jobs, their lists of groups are compared.
#pragma once

#include <algorithm>
#include <vector>

#include "model/bit_matrix.hpp"
#include "model/problem_data.hpp"

namespace makespan {

class ConflictGraph {
public:
    explicit ConflictGraph(const ProblemData& data) : data_(data), degrees_(data.jobs()) {
        if (data.conflicts.empty()) return;
        const Relation members = data.conflicts.transposed(data.conflict_groups);
        if (data.jobs() <= kMostJobsInMatrix) {
            fill_matrix(members);
            return;
        }
        for (Index job = 0; job < data.jobs(); ++job) {
            Time others = 0;
            for (const Index group : data.conflicts[job]) others += count_of(members[group]) - 1;
            degrees_[job] = Index(std::min<Time>(others, data.jobs() - 1));
        }
    }

    bool empty() const { return data_.conflicts.empty(); }

    // How many jobs this one is in conflict with. Without the matrix, some may count twice.
    Index degree(Index job) const { return degrees_[job]; }

    // Whether two different jobs are in conflict.
    bool has_edge(Index a, Index b) const {
        if (!matrix_.empty()) return contains(matrix_[a], b);
        Indices fewer = data_.conflicts[a];
        Indices more = data_.conflicts[b];
        if (fewer.size() > more.size()) std::swap(fewer, more);
        return std::ranges::any_of(
            fewer, [&](Index group) { return std::ranges::binary_search(more, group); });
    }

private:
    static constexpr Index kMostJobsInMatrix = 16'384;  // which takes 32 MB

    void fill_matrix(const Relation& members) {
        matrix_ = BitMatrix(data_.jobs(), data_.jobs());
        for (Index group = 0; group < data_.conflict_groups; ++group) join_all(members[group]);
        for (Index job = 0; job < data_.jobs(); ++job) {
            discard(matrix_[job], job);
            degrees_[job] = matrix_.count(job);
        }
    }

    // A small group is entered bit by bit, and a large one a word at a time.
    void join_all(Indices jobs) {
        if (count_of(jobs) <= matrix_.words()) {
            for (const Index job : jobs) {
                for (const Index other : jobs) insert(matrix_[job], other);
            }
            return;
        }
        std::vector<Key> group(matrix_.words());
        for (const Index job : jobs) insert(group, job);
        for (const Index job : jobs) {
            const std::span<Key> row = matrix_[job];
            for (Index word = 0; word < matrix_.words(); ++word) row[word] |= group[word];
        }
    }

    const ProblemData& data_;
    std::vector<Index> degrees_;
    BitMatrix matrix_;
};

}  // namespace makespan
