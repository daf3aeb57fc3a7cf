// The dynamic program that bounds the knapsack search: for each kind of job, and each room and
// number of places that may be left after it, the most that the later kinds can add.
//
// It knows only loads and counts. Where the capacity has more values than the table has room for,
// durations are rounded down, and where values need more than 30 bits they are rounded up. Both
// can only raise an entry, so every entry is an upper bound.
#pragma once

#include <memory>
#include <vector>

#include "model/types.hpp"

namespace makespan {

// Some equal jobs.
struct JobKind {
    Index name;       // the caller's index
    Time size;        // the length of one job
    Time count;       // the places that one job takes
    Time copies;      // the most jobs that a pattern may hold
    Time weight = 0;  // what one job is worth

    // The search keeps these two.
    Time uses = 0;     // its jobs in the patterns found
    Index barred = 0;  // how many conflicts it has with the current set

    // The table keeps these two. A row has a layer for each number of places.
    std::size_t row = 0;  // where its row starts
    Index width = 0;      // of one layer
};

// The load and the count that a pattern may have.
struct PatternLimits {
    Time capacity = 0;
    Time most_idle = 0;  // the room that it may leave
    Time most_count = 0;
    Time most_free_places = 0;  // the places that it may leave
};

class KnapsackTable {
public:
    // Lays out about `cells` entries for the kinds, which are sorted longest first. They must stay
    // in place while the table is used.
    void start(std::span<JobKind> kinds, const PatternLimits& limits, Work cells);

    bool is_complete() const { return unfilled_ == 0; }
    // Fills one more row, from the last kind back. Returns the work done.
    Work fill_next_row();

    // The most that the kinds after `last` can add to a set that has this much left.
    Time most_gain(const JobKind& last, Time room, Time places) const {
        const Time units = unit_ == 1 ? room : room / unit_;  // a division is slow, even by 1
        assert(units < last.width && places < layers_);
        const std::size_t cell = last.row + std::size_t(places * last.width + units);
        return Time(cells_[cell]) << value_shift_;
    }

private:
    using Value = std::int32_t;

    // Some jobs of one kind, which are taken together or not at all.
    struct Bundle {
        Index length;  // in units
        Time places;
        Value value;
    };

    void choose_unit(Work cells);
    void reserve(std::size_t cells);
    void choose_value_shift();
    Time most_jobs_with_length() const;
    Work fill_last_row();
    Work fill_row(const JobKind& kind, const JobKind& next);
    Bundle bundle_of(const JobKind& kind, Time jobs) const;
    void add_bundle(Bundle bundle, const Value* source, Index source_width, Value* target,
                    Index width) const;

    std::span<JobKind> kinds_;
    PatternLimits limits_;
    Index layers_ = 1;       // one for each number of places, from 0 on
    Time unit_ = 1;          // lengths are in these units, rounded down
    Index value_shift_ = 0;  // values are in units of 2 to this power, rounded up
    Index unfilled_ = 0;     // the rows of so many of the first kinds are still to be filled

    std::unique_ptr<Value[]> cells_;
    std::size_t reserved_ = 0;    // the length of that array
    std::vector<Value> scratch_;  // one more row
};

}  // namespace makespan
