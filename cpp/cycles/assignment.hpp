// The linear assignment problem on a sparse graph in which row k may always take column k.
//
// It is solved by shortest augmenting paths (Jonker and Volgenant, 1987), starting from that
// identity: each column is priced at what its own row costs there, and only the rows that prefer
// another column at those prices are assigned afresh. So it takes linear time if few of them do.
#pragma once

#include <utility>
#include <vector>

#include "model/types.hpp"

namespace makespan {

class Assignment {
public:
    void clear();

    // Begins the next row, which costs this much in its own column.
    void add_row(double own_cost);
    // Lets the last row take another column.
    void add_edge(Index column, double cost) { edges_.push_back({column, cost}); }

    // Finds the cheapest assignment, and returns what it saves over the identity.
    double solve(Work& spent);
    Index column_of(Index row) const { return column_of_[row]; }

private:
    struct Edge {
        Index column;
        double cost;
    };

    struct Column {
        double price = 0;
        double row_cost = 0;  // what its row costs here
        Index row = kNone;

        // The shortest path to it so far, which is valid for the search from `reached_from`.
        Index reached_from = kNone;
        Index last_row = kNone;
        bool is_settled = false;
        double last_cost = 0;
        double distance = 0;
    };

    std::span<const Edge> edges_of(Index row) const {
        return {edges_.data() + starts_[row], edges_.data() + starts_[row + 1]};
    }
    bool prefers_another(Index row) const;
    void augment(Index source, Work& spent);
    void relax_edges(Index row, double distance, Index source);

    std::vector<Edge> edges_;  // one row after another, its own column first
    std::vector<std::size_t> starts_;
    std::vector<Column> columns_;
    std::vector<Index> column_of_;

    std::vector<std::pair<double, Index>> heap_;  // distances and columns, the nearest on top
    std::vector<Index> settled_;
    double nearest_free_ = 0;  // the distance of the nearest column without a row
};

}  // namespace makespan
