#include "search/patterns.hpp"

#include <algorithm>
#include <functional>

#include "search/params.hpp"

namespace makespan {

using params::exact_cover::kMostPatterns;

Patterns::Patterns(const MeetInTheMiddle& subsets, Time least, Time most, Index idle_factor,
                   Index wanted)
    : halves(subsets),
      types(subsets.data.machine_types()),
      least_(least),
      capacity_(std::min(most, (kForever - 1) / machines())),  // so that `idle` cannot overflow
      idle_factor_(idle_factor),
      wanted_(std::clamp<std::size_t>(wanted, 1, kMostPatterns / 2)) {
    assert(least <= most && (idle_factor == 0 || idle_factor >= 2));
    for (const Time duration : halves.data.durations) total_ += duration;
    for (const Machine& machine : halves.data.machines) total_ = plus(total_, machine.initial);
    if (capacity_ < least || total_ == kForever) {
        outcome_ = Outcome::kTooLarge;
    } else {
        next_join();
    }
}

Outcome Patterns::run(Work work) {
    const Work end = spent() + work;
    while (outcome_ == Outcome::kRunning && spent() <= end) {
        const Outcome of_join = continue_join();
        if (of_join == Outcome::kExhausted) {
            next_join();
        } else {
            keep_list_short(of_join == Outcome::kTooLarge);
        }
    }
    return outcome_;
}

// Starts the next join, or completes the list after the last.
void Patterns::next_join() {
    const Index largest = halves.largest_size();
    ++first_size_;
    if (first_size_ > largest) {
        first_size_ = 0;
        ++type_;
    }
    if (type_ < count_of(types)) {
        join_.start(halves.runs(0, first_size_, first_size_),
                    halves.runs(1, 0, largest - first_size_));
        return;
    }
    std::ranges::sort(listed_, std::less{});
    spent_ += 80 * Work(listed_.size());
    outcome_ = Outcome::kFound;
}

// Lists the patterns of one more step of the join, and returns how that ended.
Outcome Patterns::continue_join() {
    const Time initial = limits(type_).initial;
    if (idle(capacity_) < 0 || initial > capacity_) return Outcome::kExhausted;
    const Time least_sum = positive_part(least_load() - initial);
    joined_.clear();
    const Outcome outcome = join_.step(least_sum, capacity_ - initial, joined_);
    for (const JoinedSet& set : joined_) add(set);
    return outcome;
}

// Lowers the capacity if there are too many patterns, and gives up if it cannot go lower.
void Patterns::keep_list_short(bool join_is_too_large) {
    if (capacity_ == least_) {
        if (join_is_too_large || listed_.size() > kMostPatterns) outcome_ = Outcome::kTooLarge;
    } else if (join_is_too_large) {
        lower_capacity(least_ + (capacity_ - least_) / 2);
    } else if (listed_.size() > 2 * wanted_) {
        const auto first_unwanted = listed_.begin() + wanted_;
        std::ranges::nth_element(listed_, first_unwanted, {}, &Listed::needs);
        lower_capacity(std::max(least_, first_unwanted->needs - 1));
    }
}

// The lower end of the window. It never rises with the capacity.
Time Patterns::least_load() const {
    const Time all_idle = idle(capacity_);
    if (idle_factor_ == 0) return capacity_ - all_idle;
    const Time mean_idle = divide_up(all_idle, machines());
    return capacity_ - std::min(all_idle, times(idle_factor_, mean_idle));
}

// The least capacity whose window holds a load, which that of the present capacity does.
Time Patterns::least_capacity(Time load) const {
    const Time mean = total_ / machines();
    if (load > mean || machines() == 1) return load;
    const Time for_the_others = divide_up(total_ - load, machines() - 1);
    if (idle_factor_ == 0) return for_the_others;
    // This solves capacity - load <= factor * (capacity - mean) for the capacity.
    const Time for_the_factor = mean + divide_up(mean - load, idle_factor_ - 1);
    return std::max(for_the_others, for_the_factor);
}

// Lists a set as a pattern for the current type of machine, if that may hold so many jobs.
void Patterns::add(const JoinedSet& set) {
    const Machine& machine = limits(type_);
    spent_ += 20;
    if (set.jobs.empty() || set.jobs.size() > halves.most_jobs) return;
    if (halves.data.has_cardinality) {
        Time count = 0;
        for_each_bit(set.jobs, [&](Index bit) { count += halves.data.count(halves.job_at[bit]); });
        if (count < machine.min_jobs || count > machine.max_jobs) return;
    }
    const Time load = machine.initial + set.sum;
    listed_.push_back({least_capacity(load), type_, set.jobs, load});
    assert(listed_.back().needs <= capacity_);
}

void Patterns::lower_capacity(Time capacity) {
    assert(least_ <= capacity && capacity < capacity_);
    capacity_ = capacity;
    spent_ += 20 * Work(listed_.size());
    std::erase_if(listed_, [&](const Listed& pattern) { return pattern.needs > capacity; });
}

Index Patterns::count_within(Time capacity) const {
    assert(outcome_ == Outcome::kFound && capacity <= capacity_);
    const auto first_beyond = std::ranges::upper_bound(listed_, capacity, {}, &Listed::needs);
    return Index(first_beyond - listed_.begin());
}

Time Patterns::capacity_for(Index count) const {
    return count < count_of(listed_) ? listed_[count].needs - 1 : capacity_;
}

std::vector<Pattern> Patterns::within(Time capacity) const {
    std::vector<Pattern> found;
    for (const Listed& one : std::span(listed_).first(count_within(capacity))) {
        found.push_back({one.jobs, capacity - one.load, one.type, one.jobs.size()});
    }
    std::ranges::stable_sort(found, {}, &Pattern::idle);
    return found;
}

}  // namespace makespan
