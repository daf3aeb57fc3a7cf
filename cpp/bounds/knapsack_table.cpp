#include "bounds/knapsack_table.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <functional>

namespace makespan {
namespace {

// The table's value where nothing completes a set. Any number would be an upper bound there.
constexpr std::int32_t kHopeless = -(1 << 30);
// No set is worth more in the table's units, which leaves room for rounding up and for one sum.
constexpr double kLargestValue = 1 << 29;
// A unit must fit a `Time`.
constexpr double kLargestUnit = 0x1p62;

// For each room, the better of leaving a bundle out and of taking it. The compiler can use vector
// instructions here because it is told that nothing it writes is also read.
void take_or_leave(const std::int32_t* __restrict if_left, const std::int32_t* __restrict if_taken,
                   std::int32_t* __restrict best, Index width, Index length, std::int32_t value) {
    std::copy_n(if_left, std::min(length, width), best);
    for (Index room = length; room < width; ++room) {
        best[room] = std::max(if_left[room], if_taken[room - length] + value);
    }
}

// All jobs of one kind, as the fractional knapsack sees them.
struct Supply {
    double density;  // the value of a unit of load
    double load;

    auto operator<=>(const Supply&) const = default;
};

}  // namespace

void KnapsackTable::start(std::span<JobKind> kinds, const PatternLimits& limits, Work cells) {
    kinds_ = kinds;
    limits_ = limits;
    layers_ = Index(limits.most_count + 1);
    unfilled_ = count_of(kinds);
    choose_unit(cells);
    choose_value_shift();

    std::size_t end = 0;
    for (JobKind& kind : kinds) {
        const Time most_room = limits.capacity - kind.size;
        kind.row = end;
        kind.width = Index(most_room / unit_ + 1);
        end += std::size_t(kind.width) * layers_;
    }
    reserve(end);
}

void KnapsackTable::choose_unit(Work cells) {
    double exact_cells = 0;
    for (const JobKind& kind : kinds_)
        exact_cells += double(limits_.capacity - kind.size) * layers_;
    // The last row is the widest, and sets the unit where the others are few or narrow.
    const double widest_row = double(limits_.capacity) * layers_;
    const double unit = std::max(exact_cells, widest_row) / double(cells);
    unit_ = Time(std::clamp(std::ceil(unit), 1.0, kLargestUnit));
}

// The memory is left unwritten, so that the cost of fresh pages is spread over the slices of work.
void KnapsackTable::reserve(std::size_t cells) {
    if (cells <= reserved_) return;
    cells_.reset();  // so that the old array and the new are never held together
    reserved_ = 0;
    const std::size_t with_margin = cells + cells / 8;  // the next table is often a little larger
    cells_.reset(new Value[with_margin]);
    reserved_ = with_margin;
}

// Dantzig's bound on the rounded knapsack tells how many bits the table's values must give up.
void KnapsackTable::choose_value_shift() {
    std::vector<Supply> supplies;
    double most_value = 0;
    for (const JobKind& kind : kinds_) {
        if (kind.weight <= 0) continue;
        const double length = double(kind.size / unit_);
        const double copies = double(kind.copies);
        if (length == 0) {
            most_value += double(kind.weight) * copies;
        } else {
            supplies.push_back({.density = double(kind.weight) / length, .load = length * copies});
        }
    }
    std::ranges::sort(supplies, std::greater{});
    double room = double(limits_.capacity / unit_);
    for (const Supply& supply : supplies) {
        const double taken = std::min(supply.load, room);
        most_value += supply.density * taken;
        room -= taken;
    }
    value_shift_ = 0;
    while (most_value > kLargestValue) {
        most_value /= 2;
        ++value_shift_;
    }
}

Work KnapsackTable::fill_next_row() {
    --unfilled_;
    if (unfilled_ + 1 == count_of(kinds_)) return fill_last_row();
    return fill_row(kinds_[unfilled_], kinds_[unfilled_ + 1]);
}

// The most jobs that a pattern can hold, not counting those of no length.
Time KnapsackTable::most_jobs_with_length() const {
    Time jobs = 0;
    Time room = limits_.capacity;
    for (Index at = count_of(kinds_) - 1; at >= 0; --at) {
        const JobKind& kind = kinds_[at];
        if (kind.size == 0) continue;
        const Time fitting = std::min(kind.copies, room / kind.size);
        jobs += fitting;
        room -= fitting * kind.size;
    }
    const auto takes_a_place = [](const JobKind& kind) { return kind.count != 0; };
    if (limits_.most_count > 0 && std::ranges::all_of(kinds_, takes_a_place)) {
        return std::min(jobs, limits_.most_count);
    }
    return jobs;
}

// Nothing follows the last kind, so a set gains 0 if it may end as it is, and is hopeless if not.
Work KnapsackTable::fill_last_row() {
    const JobKind& last = kinds_.back();
    Value* const row = &cells_[last.row];
    const std::size_t cells = std::size_t(last.width) * layers_;
    // Each job that was rounded down may make the idle room look up to a unit larger.
    const Time rounding = unit_ > 1 ? most_jobs_with_length() : 0;
    const Time idle_units = plus(limits_.most_idle / unit_, rounding);
    const Time most_idle = std::min<Time>(last.width - 1, idle_units);
    std::fill_n(row, cells, kHopeless);
    for (Index places = 0; places <= limits_.most_free_places; ++places) {
        Value* const layer = row + std::size_t(places) * last.width;
        std::fill_n(layer, most_idle + 1, 0);
    }
    return Work(cells) / 4;
}

// A kind's row is the next kind's, with the choice of any number of that kind's jobs added. Bundles
// of 1, 2, 4, ... jobs make any number.
Work KnapsackTable::fill_row(const JobKind& kind, const JobKind& next) {
    const std::size_t cells = std::size_t(kind.width) * layers_;
    const Index bundles = bit_count(Key(next.copies));
    if (bundles > 1 && scratch_.size() < cells) scratch_.resize(cells);

    const Value* source = &cells_[next.row];
    Index source_width = next.width;
    Time jobs_left = next.copies;
    for (Index bundle = 0; bundle < bundles; ++bundle) {
        const Time jobs = std::min(Time{1} << bundle, jobs_left);
        jobs_left -= jobs;
        // The bundles alternate between two buffers, so that the last one writes the row itself.
        const bool writes_row = (bundles - bundle) % 2 == 1;
        Value* const target = writes_row ? &cells_[kind.row] : scratch_.data();
        add_bundle(bundle_of(next, jobs), source, source_width, target, kind.width);
        source = target;
        source_width = kind.width;
    }
    return bundles * (Work(cells) / 3 + 10 * layers_);
}

KnapsackTable::Bundle KnapsackTable::bundle_of(const JobKind& kind, Time jobs) const {
    const Time worth = jobs * kind.weight;
    const Time rounded_up = -((-worth) >> value_shift_);  // a shift itself rounds down
    return {
        .length = Index(jobs * (kind.size / unit_)),
        .places = jobs * kind.count,
        .value = Value(std::max<Time>(rounded_up, kHopeless)),
    };
}

void KnapsackTable::add_bundle(Bundle bundle, const Value* source, Index source_width,
                               Value* target, Index width) const {
    for (Time places = 0; places < layers_; ++places) {
        const Value* const if_left = source + places * source_width;
        Value* const best = target + places * width;
        if (places < bundle.places) {
            std::copy_n(if_left, width, best);
        } else {
            const Value* const if_taken = source + (places - bundle.places) * source_width;
            take_or_leave(if_left, if_taken, best, width, bundle.length, bundle.value);
        }
    }
}

}  // namespace makespan
