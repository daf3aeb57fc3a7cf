#include "search/bin_completion.hpp"

#include <algorithm>

#include "search/params.hpp"

namespace makespan {

BinCompletion::BinCompletion(const ProblemData& data, Time capacity)
    : data_(data),
      capacity_(capacity),
      types_(data.machine_types()),
      waiting_(all_indices(data.jobs())) {
    assert(data.is_sorted());
    for (const Index job : waiting_) largest_count_ = std::max(largest_count_, data.count(job));
    for (Index type = 0; type < count_of(types_); ++type) {
        unused_.push_back(count_of(types_[type]));
        if (limits(type).min_jobs > 0) has_minimum_ = true;
    }
    index_waiting();
    const bool lacks_jobs = waiting_.empty() && has_minimum_;
    if (largest_initial_load() > capacity || lacks_jobs) {
        outcome_ = Outcome::kExhausted;
        return;
    }
    const bool is_open = open_level();
    if (!is_open) outcome_ = Outcome::kExhausted;
}

Outcome BinCompletion::run(Work work) {
    const Work end = spent_ + work;
    while (outcome_ == Outcome::kRunning && spent_ <= end) step();
    return outcome_;
}

inline void BinCompletion::step() {
    spent_ += 12;
    if (depth() == 0) {
        start_completion();
    } else if (depth() < levels_.back().size) {
        extend();
    } else if (should_skip()) {
        retract();
    } else {
        close_machine();
        const bool is_open = open_level();
        if (!is_open) reopen_machine();
    }
}

// The current machine has no picks. It goes on to its next size, or else to its next type. If it
// has tried them all, the machine before it has failed.
void BinCompletion::start_completion() {
    const bool has_size = next_size();
    if (has_size) return;
    const bool has_type = next_type();
    if (has_type) return;
    levels_.pop_back();
    if (levels_.empty()) {
        outcome_ = Outcome::kExhausted;
    } else {
        reopen_machine();
    }
}

// Starts on the next machine, or ends the search if no job waits. Returns false at a dead end.
bool BinCompletion::open_level() {
    if (waiting_.empty()) {
        outcome_ = Outcome::kFound;
        return true;
    }
    if (!may_fit()) return false;
    levels_.push_back({.first_pick = count_of(picks_)});
    return true;
}

// Makes the current machine one of the next type that has any left. Returns false if none has.
bool BinCompletion::next_type() {
    Level& level = levels_.back();
    ++level.type;
    while (level.type < count_of(types_) && unused_[level.type] == 0) ++level.type;
    if (level.type == count_of(types_)) return false;
    set_limits(level);
    return true;
}

void BinCompletion::set_limits(Level& level) {
    Time others_room = 0;
    Time others_min_jobs = 0;
    Time others_max_jobs = 0;
    for (Index type = 0; type < count_of(types_); ++type) {
        const Time others = type == level.type ? unused_[type] - 1 : unused_[type];
        others_room = plus(others_room, times(others, capacity_ - limits(type).initial));
        others_min_jobs += others * limits(type).min_jobs;
        others_max_jobs += others * limits(type).max_jobs;
    }
    spent_ += 5 * Work(types_.size());

    const Machine& own = limits(level.type);
    level.min_jobs = Index(std::max<Time>(own.min_jobs, waiting_count_ - others_max_jobs));
    level.max_jobs = Index(std::clamp<Time>(waiting_count_ - others_min_jobs, 0, own.max_jobs));
    const Time least_size = std::max<Time>(1, divide_up(level.min_jobs, largest_count_));
    level.size = Index(least_size) - 1;  // `next_size` adds one
    const Time must_take = positive_part(prefix_.back() - others_room);
    level.most_idle = capacity_ - own.initial - must_take;
}

// Starts on the next number of jobs, with the longest waiting job as the first of them. Returns
// false if so many cannot fit.
bool BinCompletion::next_size() {
    Level& level = levels_.back();
    if (level.type == kNone || level.most_idle < 0) return false;
    ++level.size;
    const Index job = waiting_.front();
    const Time room = capacity_ - limits(level.type).initial - lengths_.front();
    const Index more = level.size - 1;
    if (more >= count_of(waiting_) || shortest(more) > room) return false;
    if (more > level.max_jobs - data_.count(job)) return false;
    picks_.push_back({0, job, data_.count(job), room, level.most_idle});
    cursor_ = 1;
    return true;
}

// Picks the longest job from the cursor on that leaves room for the rest of the size. If there is
// none, or the machine would stay too empty, the last pick is taken back instead.
void BinCompletion::extend() {
    const Level& level = levels_.back();
    const Pick last = picks_.back();
    const Index needed = level.size - depth();
    const Index place = first_within(last.room - shortest(needed - 1), cursor_);
    const bool has_enough_jobs = place + needed <= count_of(waiting_);
    if (!has_enough_jobs || last.room - total(place, place + needed) > last.most_idle) {
        retract();
        return;
    }

    const Index job = waiting_[place];
    Pick pick{
        .place = place,
        .job = job,
        .count = last.count + data_.count(job),
        .room = last.room - lengths_[place],
        .most_idle = last.most_idle,
    };
    // If the next longer job stays behind, it must not fit in this one's place.
    const Index longer = place - 1;
    const Time difference = lengths_[longer] - lengths_[place];
    const bool longer_stays = longer != last.place && difference > 0;
    if (longer_stays && data_.count(waiting_[longer]) == data_.count(job)) {
        pick.most_idle = std::min(pick.most_idle, difference - 1);
    }
    picks_.push_back(pick);
    cursor_ = place + 1;
    if (pick.count > level.max_jobs - (needed - 1)) retract();
}

// Takes the last pick back, and moves on past every job like it.
void BinCompletion::retract() {
    const Pick last = picks_.back();
    picks_.pop_back();
    cursor_ = last.place + 1;
    while (cursor_ < count_of(waiting_) && data_.alike(waiting_[cursor_], last.job)) ++cursor_;
    spent_ += cursor_ - last.place;
}

// Whether the complete machine leaves too much for the others, or is dominated.
bool BinCompletion::should_skip() const {
    const Pick& last = picks_.back();
    if (last.room > last.most_idle || last.count < levels_.back().min_jobs) return true;
    // The exchanges change the other machines' numbers of jobs, which limits may forbid.
    if (!has_minimum_ && another_job_fits()) return true;
    return !data_.has_cardinality && has_replaceable_picks();
}

// Whether the shortest job that stays behind could join the machine, and make it fuller.
bool BinCompletion::another_job_fits() const {
    const Level& level = levels_.back();
    const std::span<const Pick> picks = picks_of(level);
    Index spare = count_of(waiting_) - 1;
    for (Index k = level.size - 1; k >= 0 && picks[k].place == spare; --k) --spare;
    if (spare < 0 || lengths_[spare] == 0) return false;
    const Pick& last = picks.back();
    if (lengths_[spare] > last.room) return false;
    return data_.count(waiting_[spare]) <= level.max_jobs - last.count;
}

// Whether one job that stays behind could take the place of two picks, or of all from one on.
bool BinCompletion::has_replaceable_picks() const {
    const Level& level = levels_.back();
    const std::span<const Pick> picks = picks_of(level);
    const Index first = std::max<Index>(1, level.size - params::bin_completion::kMostPaired);
    for (Index a = first; a + 1 < level.size; ++a) {
        for (Index b = a + 1; b < level.size; ++b) {
            if (is_replaceable(lengths_[picks[a].place] + lengths_[picks[b].place])) return true;
        }
        const bool are_more_than_two = a + 2 < level.size;
        const Time all_from_a = picks[a - 1].room - picks.back().room;
        if (are_more_than_two && is_replaceable(all_from_a)) return true;
    }
    return false;
}

// Whether a job that stays behind is at least this long, and fits in place of picks that are.
inline bool BinCompletion::is_replaceable(Time length) const {
    Index place = first_within(length + picks_.back().room, 1);
    // This steps over the picks, which rise, with no branch to mispredict.
    for (const Pick& pick : picks_of(levels_.back())) place += Index(pick.place == place);
    return place < count_of(waiting_) && lengths_[place] >= length;
}

// Takes the current machine's jobs out of those that wait.
void BinCompletion::close_machine() {
    const Level& level = levels_.back();
    assert(picks_.back().room >= 0 && unused_[level.type] > 0);
    assert(picks_.back().count <= limits(level.type).max_jobs);
    for (const Pick& pick : picks_of(level)) waiting_[pick.place] = kNone;
    std::erase(waiting_, kNone);
    --unused_[level.type];
    index_waiting();
    spent_ += 150 + 4 * Work(waiting_.size());
}

// Undoes `close_machine`, and takes the machine's last pick back.
void BinCompletion::reopen_machine() {
    const Level& level = levels_.back();
    const std::span<const Pick> picks = picks_of(level);
    // From the end back, the other jobs move up to make a gap for each pick at its old place.
    Index from = count_of(waiting_) - 1;
    Index to = from + level.size;
    waiting_.resize(to + 1);
    for (Index k = level.size - 1; k >= 0; --k) {
        while (to > picks[k].place) {
            waiting_[to] = waiting_[from];
            --to;
            --from;
        }
        waiting_[to] = picks[k].job;
        --to;
    }
    assert(std::ranges::is_sorted(waiting_));
    ++unused_[level.type];
    index_waiting();
    retract();
}

// Brings the lengths and the totals of the waiting jobs up to date.
void BinCompletion::index_waiting() {
    lengths_.resize(waiting_.size());
    prefix_.resize(waiting_.size() + 1);
    Time sum = 0;
    Time count = 0;
    for (std::size_t place = 0; place < waiting_.size(); ++place) {
        const Index job = waiting_[place];
        const Time length = data_.durations[job];
        sum += length;
        count += data_.count(job);
        lengths_[place] = length;
        prefix_[place + 1] = sum;
    }
    waiting_count_ = count;
    spent_ += 2 * Work(waiting_.size());
}

// Two bounds, for machines that all have as much room as the emptiest has.
bool BinCompletion::may_fit() const {
    const Index machines = count_of(data_.machines) - count_of(levels_);
    if (machines == 0) return false;
    Index emptiest_type = 0;
    while (unused_[emptiest_type] == 0) ++emptiest_type;
    const Time room = capacity_ - limits(emptiest_type).initial;
    return passes_counting_bound(machines, room) && passes_long_job_bound(machines, room);
}

// The bound is explained in `bounds/counting.hpp`.
bool BinCompletion::passes_counting_bound(Index machines, Time room) const {
    const Index jobs = count_of(waiting_);
    for (Time rounds = 0; rounds * machines < jobs; ++rounds) {
        const Time in_full_rounds = rounds * machines;
        Time offered = 0;
        for (Time r = 1; r <= std::min<Time>(machines, jobs - in_full_rounds); ++r) {
            offered = plus(offered, room);
            const Time held_by_others = rounds * (machines - r);
            if (total(held_by_others, in_full_rounds + r) > offered) return false;
        }
    }
    return true;
}

// Martello and Toth's bound: the longest jobs each take a machine, and shut out every job that is
// too long to join any of them. Those have to fit on the other machines.
bool BinCompletion::passes_long_job_bound(Index machines, Time room) const {
    const Index jobs = count_of(waiting_);
    Index shut_out_end = jobs;
    for (Index long_jobs = 1; long_jobs <= std::min(machines, jobs); ++long_jobs) {
        const Time length = lengths_[long_jobs - 1];
        const Time left = room - length;
        if (length <= left) break;  // two such jobs could share a machine
        while (lengths_[shut_out_end - 1] <= left) --shut_out_end;
        if (total(long_jobs, shut_out_end) > times(machines - long_jobs, room)) return false;
    }
    return true;
}

// The first place from `from` on whose job is within `room`, or the end.
Index BinCompletion::first_within(Time room, Index from) const {
    if (from >= count_of(lengths_) || lengths_[from] <= room) return from;
    // A bisection with no branch to mispredict.
    const Time* too_long = &lengths_[from];
    Index span = count_of(lengths_) - from;
    while (span > 1) {
        const Index half = span / 2;
        too_long += too_long[half] > room ? half : 0;
        span -= half;
    }
    return Index(too_long - lengths_.data()) + 1;
}

Time BinCompletion::write(std::span<Index> machine_of) const {
    assert(outcome_ == Outcome::kFound);
    Time makespan = largest_initial_load();
    std::vector<Index> used(types_.size());
    for (const Level& level : levels_) {
        const Index machine = types_[level.type][used[level.type]];
        ++used[level.type];
        const std::span<const Pick> picks = picks_of(level);
        for (const Pick& pick : picks) machine_of[pick.job] = machine;
        makespan = std::max(makespan, capacity_ - picks.back().room);
    }
    return makespan;
}

}  // namespace makespan
