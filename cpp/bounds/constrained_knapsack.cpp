#include "bounds/constrained_knapsack.hpp"

#include <algorithm>
#include <tuple>

namespace makespan {
namespace {

// The greedy sets share a job at most this often, since the LP gains more from sets that differ.
constexpr Index kMostSetsOfJob = 3;
constexpr Work kPromiseWork = 12;

}  // namespace

ConstrainedKnapsack::ConstrainedKnapsack(const ProblemData& data, Time capacity)
    : data_(data),
      capacity_(capacity),
      graph_(data),
      open_(data, graph_, capacity),
      table_room_(capacity),
      dearest_setup_(data.jobs(), kNone),
      order_(all_indices(data.jobs())) {
    const auto cost_of = [&](Index setup) { return data.setup_costs[setup]; };
    for (Index job = 0; job < data.jobs(); ++job) {
        const Indices setups = data.setups[job];
        if (!setups.empty()) dearest_setup_[job] = *std::ranges::max_element(setups, {}, cost_of);
    }
    std::ranges::sort(order_, {}, [&](Index job) {
        const Indices groups = data.conflicts[job];
        const Index group = groups.empty() ? kNone : groups.front();
        return std::tuple(dearest_setup_[job], -graph_.degree(job), group, job);
    });
}

Time ConstrainedKnapsack::most_worth(Indices values, Indices prizes, Time enough, Index columns,
                                     Work work) {
    line_up(values, prizes);
    fill_table(columns);
    sets_.clear();
    times_chosen_.assign(data_.jobs(), 0);
    best_ = enough;

    std::vector<std::pair<Time, Index>> starts;  // the most promising first
    for (Index place = 0; place < count_of(entries_); ++place) {
        const Time promised = promise(place);
        if (promised > enough) starts.emplace_back(-promised, place);
    }
    std::ranges::sort(starts);
    for (const auto& start : starts) dive_from(start.second, enough);

    last_work_ = plus(spent_, work);
    search(0, 0);
    if (is_finished()) return best_;
    return std::max(best_, promise_from(0));
}

// Jobs with no value and no prize are left out, as a set fits and is worth as much without them.
void ConstrainedKnapsack::line_up(Indices values, Indices prizes) {
    entries_.clear();
    for (const Index job : order_) {
        const Index setup = dearest_setup_[job];
        const Worth prize = setup == kNone ? 0 : prizes[setup];
        if (values[job] > 0 || prize > 0)
            entries_.push_back({job, values[job], prize, setup, 0, 0});
    }
    const Index end = count_of(entries_);
    Worth best_value = 0;
    for (Index place = end - 1; place >= 0; --place) {
        Entry& entry = entries_[place];
        best_value = std::max(best_value, entry.value + entry.prize);
        entry.best_value = best_value;
        Index next = place + 1;
        while (next < end && graph_.has_edge(entry.job, entries_[next].job)) ++next;
        entry.successor = next;
        spent_ += 2 * (next - place);
    }
}

void ConstrainedKnapsack::fill_table(Index columns) {
    unit_ = capacity_ / columns + 1;
    columns_ = Index(capacity_ / unit_) + 1;
    const Index end = count_of(entries_);
    table_.resize(2 * std::size_t(end + 1) * columns_);
    std::fill_n(row(end, false), 2 * columns_, 0);

    // A row is the better of leaving the job out, and of taking it for so many units.
    const auto fill = [&](Worth* own, const Worth* without, const Worth* after, Time units,
                          Worth value) {
        const Index width = columns_;
        const Index taken = Index(std::min<Time>(units, width));
        std::copy_n(without, taken, own);
        for (Index room = taken; room < width; ++room) {
            own[room] = std::max(without[room], after[room - taken] + value);
        }
        spent_ += width;
    };
    for (Index place = end - 1; place >= 0; --place) {
        const Entry& entry = entries_[place];
        const Time duration = data_.durations[entry.job];
        const Worth* const after = row_after(entry, entry.successor);
        Time with_setup = duration;
        if (entry.setup != kNone) {
            fill(row(place, true), row_after(entry, place + 1), after, duration / unit_,
                 entry.value);
            with_setup += data_.setup_costs[entry.setup];
        }
        fill(row(place, false), row(place + 1, false), after, with_setup / unit_,
             entry.value + entry.prize);
    }
}

ConstrainedKnapsack::Worth* ConstrainedKnapsack::row(Index place, bool is_paid) {
    return &table_[(2 * std::size_t(place) + is_paid) * columns_];
}

// The row of a later place, for a set that has paid the entry's setup.
const ConstrainedKnapsack::Worth* ConstrainedKnapsack::row_after(const Entry& entry, Index place) {
    const bool has_setup = entry.setup != kNone && place < count_of(entries_);
    return row(place, has_setup && entries_[place].setup == entry.setup);
}

// At least the most that the job of this place and later ones can add to the open machine, or 0 if
// that job does not fit.
Time ConstrainedKnapsack::promise(Index place) {
    spent_ += kPromiseWork;
    const Entry& entry = entries_[place];
    if (!open_.fits(entry.job)) return 0;
    const Time room = table_room_ - charge(entry);
    const Time by_time = row_after(entry, entry.successor)[room / unit_];
    const Time by_places = Time(open_.places() - 1) * entry.best_value;
    return gain(entry) + std::min(by_time, by_places);
}

// The same for any jobs from this place on.
Time ConstrainedKnapsack::promise_from(Index place) {
    if (place == count_of(entries_)) return 0;
    const Entry& entry = entries_[place];
    const Time by_time = row(place, follows_its_setup(entry))[table_room_ / unit_];
    return std::min(by_time, Time(open_.places()) * entry.best_value);
}

// Whether the open machine's last job has the same dearest setup.
bool ConstrainedKnapsack::follows_its_setup(const Entry& entry) const {
    if (entry.setup == kNone || open_.jobs().empty()) return false;
    return dearest_setup_[open_.jobs().back()] == entry.setup;
}

// The time that the table's relaxation charges for adding the job to the open machine.
Time ConstrainedKnapsack::charge(const Entry& entry) const {
    const Time duration = data_.durations[entry.job];
    if (entry.setup == kNone || follows_its_setup(entry)) return duration;
    return duration + data_.setup_costs[entry.setup];
}

// The worth that the job adds to the open machine.
Time ConstrainedKnapsack::gain(const Entry& entry) const {
    if (follows_its_setup(entry)) return entry.value;
    return entry.value + entry.prize;
}

// Builds one set greedily, with the most promising job each time.
void ConstrainedKnapsack::dive_from(Index first, Time enough) {
    const auto is_available = [&](Index place) {
        return times_chosen_[entries_[place].job] < kMostSetsOfJob;
    };
    if (!is_available(first)) return;
    Time worth = 0;
    for (Index chosen = first; chosen != kNone;) {
        const Entry& entry = entries_[chosen];
        table_room_ -= charge(entry);
        worth += gain(entry);
        open_.push(entry.job);
        chosen = kNone;
        Time most = std::max<Time>(0, enough - worth);
        for (Index place = entry.successor; promise_from(place) > most; ++place) {
            if (!is_available(place)) continue;
            const Time promised = promise(place);
            if (promised > most) {
                most = promised;
                chosen = place;
            }
        }
    }
    if (worth > enough) keep_open_set(worth);
    open_.clear();
    table_room_ = capacity_;
}

// Tries every way to add jobs from `first` on that could beat the best set.
void ConstrainedKnapsack::search(Index first, Time worth) {
    if (worth > best_) keep_open_set(worth);
    for (Index place = first; worth + promise_from(place) > best_ && is_finished(); ++place) {
        if (worth + promise(place) <= best_) continue;
        const Entry& entry = entries_[place];
        const Time charged = charge(entry);
        const Time with_job = worth + gain(entry);
        table_room_ -= charged;
        open_.push(entry.job);
        search(entry.successor, with_job);
        open_.pop();
        table_room_ += charged;
    }
}

void ConstrainedKnapsack::keep_open_set(Time worth) {
    best_ = std::max(best_, worth);
    sets_.emplace_back(open_.jobs().begin(), open_.jobs().end());
    for (const Index job : open_.jobs()) ++times_chosen_[job];
}

}  // namespace makespan
