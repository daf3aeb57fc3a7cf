#include "search/separators.hpp"

#include <algorithm>
#include <vector>

namespace makespan {
namespace {

// A separator seldom moves far, so the search for its place takes steps that grow by this factor.
constexpr Time kStrideGrowth = 4;

// The first place from `from` on whose prefix is at least `total`; past the end if there is none.
Time first_reaching(Times prefix, Time from, Time total) {
    const Time end = Time(prefix.size());
    if (from >= end || prefix[from] >= total) return from;
    Time stride = 1;
    while (from + stride < end && prefix[from + stride] < total) {
        from += stride;
        stride *= kStrideGrowth;
    }
    const Time to = std::min(end, from + stride);
    const auto found = std::lower_bound(prefix.begin() + from, prefix.begin() + to, total);
    return found - prefix.begin();
}

// Run k is machine k's. It starts at separator k, and ends at separator k + 1.
class SeparatorSweeps {
public:
    SeparatorSweeps(const ProblemData& data, Times prefixes, Time least_load, Time capacity,
                    Index min_jobs, std::span<Index> separators)
        : data_(data),
          machines_(count_of(data.machines)),
          jobs_(separators.back()),
          prefixes_(prefixes),
          least_load_(least_load),
          capacity_(capacity),
          min_jobs_(min_jobs),
          separators_(separators),
          start_moved_(machines_ + 1, true),
          end_moved_(machines_ + 1, true) {}

    Outcome run(Work work) {
        while (spent_ <= work) {
            const bool can_shorten = shorten_long_runs();
            if (!can_shorten) return Outcome::kExhausted;
            const Outcome outcome = lengthen_short_runs();
            if (outcome != Outcome::kRunning) return outcome;
            spent_ += 2 * Work(machines_);
        }
        return Outcome::kRunning;
    }

private:
    // Row 0 is for the durations, and row r + 1 for resource r.
    Times prefix(Index row) const { return prefixes_.subspan(row * (jobs_ + 1), jobs_ + 1); }

    // From the last run back, each that is too long starts later. Returns false if one cannot.
    bool shorten_long_runs() {
        for (Index k = machines_ - 1; k >= 0; --k) {
            if (!end_moved_[k]) continue;
            end_moved_[k] = false;
            if (data_.machines[k].initial > capacity_) return false;
            spent_ += 20;
            const Time start = earliest_start(k);
            if (start == separators_[k]) continue;
            if (k == 0) return false;
            separators_[k] = Index(start);
            start_moved_[k] = true;
            end_moved_[k - 1] = true;
        }
        return true;
    }

    // From the first run on, each that is too short ends later. Found: none was too short.
    // Exhausted: the jobs ran out.
    Outcome lengthen_short_runs() {
        Outcome outcome = Outcome::kFound;
        for (Index k = 0; k < machines_; ++k) {
            if (!start_moved_[k]) continue;
            start_moved_[k] = false;
            spent_ += 20;
            const Time end = earliest_end(k);
            if (end == separators_[k + 1]) continue;
            if (end > jobs_) return Outcome::kExhausted;
            separators_[k + 1] = Index(end);
            end_moved_[k] = true;
            start_moved_[k + 1] = true;
            outcome = Outcome::kRunning;
        }
        return outcome;
    }

    // The first place, from its present start on, where run k keeps its upper limits.
    Time earliest_start(Index k) const {
        const Machine& machine = data_.machines[k];
        const Times durations = prefix(0);
        const Time end = separators_[k + 1];
        const Time room = capacity_ - machine.initial;
        Time start = std::max<Time>(separators_[k], end - machine.max_jobs);
        start = first_reaching(durations, start, durations[end] - room);
        for (Index resource = 0; resource < data_.resources; ++resource) {
            const Times uses = prefix(resource + 1);
            start = first_reaching(uses, start, uses[end] - data_.limit(k)[resource]);
        }
        return start;
    }

    // The first place, from its present end on, where run k keeps its lower limits. It is beyond
    // the last job if there is none.
    Time earliest_end(Index k) const {
        const Machine& machine = data_.machines[k];
        const Times durations = prefix(0);
        const Time start = separators_[k];
        const Time wanted = positive_part(least_load_ - machine.initial);
        if (wanted > durations[jobs_] - durations[start]) return kForever;
        const Time least_jobs = std::max(min_jobs_, machine.min_jobs);
        const Time end = std::max<Time>(separators_[k + 1], start + least_jobs);
        return first_reaching(durations, end, durations[start] + wanted);
    }

    const ProblemData& data_;
    const Index machines_;
    const Time jobs_;
    const Times prefixes_;
    const Time least_load_;
    const Time capacity_;
    const Index min_jobs_;
    const std::span<Index> separators_;
    std::vector<char> start_moved_;  // by run: since its lower limits were last checked
    std::vector<char> end_moved_;    // by run: since its upper limits were last checked
    Work spent_ = 0;
};

}  // namespace

Outcome place_separators(const ProblemData& data, Times prefixes, Time least_load, Time capacity,
                         Index min_jobs, std::span<Index> separators, Work work) {
    assert(separators.size() == data.machines.size() + 1 && separators[0] == 0);
    return SeparatorSweeps(data, prefixes, least_load, capacity, min_jobs, separators).run(work);
}

}  // namespace makespan
