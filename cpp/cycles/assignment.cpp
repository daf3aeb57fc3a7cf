#include "cycles/assignment.hpp"

#include <algorithm>
#include <functional>
#include <limits>

namespace makespan {

void Assignment::clear() {
    edges_.clear();
    starts_.clear();
    columns_.clear();
}

void Assignment::add_row(double own_cost) {
    const Index row = count_of(columns_);
    starts_.push_back(edges_.size());
    edges_.push_back({row, own_cost});
    columns_.push_back({.price = own_cost, .row_cost = own_cost, .row = row});
}

double Assignment::solve(Work& spent) {
    const Index rows = count_of(columns_);
    starts_.push_back(edges_.size());
    column_of_.resize(rows);
    for (Index row = 0; row < rows; ++row) {
        column_of_[row] = prefers_another(row) ? kNone : row;
        if (column_of_[row] == kNone) columns_[row].row = kNone;
    }
    spent += 3 * Work(edges_.size());
    for (Index row = 0; row < rows; ++row) {
        if (column_of_[row] == kNone) augment(row, spent);
    }
    double saved = 0;
    for (Index row = 0; row < rows; ++row) {
        saved += edges_of(row).front().cost - columns_[row].row_cost;
    }
    return saved;
}

bool Assignment::prefers_another(Index row) const {
    return std::ranges::any_of(
        edges_of(row), [&](const Edge& edge) { return edge.cost < columns_[edge.column].price; });
}

// Dijkstra's search from a row to the nearest free column. One can be reached, as the identity is
// a complete assignment. The new prices keep every assigned row in its cheapest column.
void Assignment::augment(Index source, Work& spent) {
    heap_.clear();
    settled_.clear();
    nearest_free_ = std::numeric_limits<double>::infinity();
    relax_edges(source, 0, source);
    Index end = kNone;
    while (end == kNone) {
        assert(!heap_.empty());
        std::ranges::pop_heap(heap_, std::greater{});
        const Index nearest = heap_.back().second;
        heap_.pop_back();
        Column& column = columns_[nearest];
        spent += 40;
        if (column.is_settled) continue;
        if (column.row == kNone) {
            end = nearest;
        } else {
            column.is_settled = true;
            settled_.push_back(nearest);
            relax_edges(column.row, column.distance - (column.row_cost - column.price), source);
            spent += 10 * Work(edges_of(column.row).size());
        }
    }
    for (const Index settled : settled_) {
        columns_[settled].price += columns_[settled].distance - columns_[end].distance;
    }
    while (end != kNone) {
        Column& column = columns_[end];
        column.row = column.last_row;
        column.row_cost = column.last_cost;
        std::swap(end, column_of_[column.row]);
    }
}

void Assignment::relax_edges(Index row, double distance, Index source) {
    for (const Edge& edge : edges_of(row)) {
        Column& column = columns_[edge.column];
        const double further = distance + edge.cost - column.price;
        if (further >= nearest_free_) continue;
        const bool is_reached = column.reached_from == source;
        if (is_reached && (column.is_settled || further >= column.distance)) continue;
        column.reached_from = source;
        column.is_settled = false;
        column.distance = further;
        column.last_row = row;
        column.last_cost = edge.cost;
        if (column.row == kNone) nearest_free_ = further;
        heap_.emplace_back(further, edge.column);
        std::ranges::push_heap(heap_, std::greater{});
    }
}

}  // namespace makespan
