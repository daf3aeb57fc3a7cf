#include "bounds/dual_feasible.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

#include "search/params.hpp"

namespace makespan {

using namespace params::dual_feasible;

DualFeasibleBound::DualFeasibleBound(Times sorted) : sorted_(sorted), prefix_(sorted.size() + 1) {
    assert(std::ranges::is_sorted(sorted, std::greater{}));
    std::partial_sum(sorted.begin(), sorted.end(), prefix_.begin() + 1);
}

Time DualFeasibleBound::machines(Time capacity) const {
    assert(capacity > 0 && (sorted_.empty() || sorted_[0] <= capacity));
    const std::vector<Threshold> thresholds = choose_thresholds(capacity);
    Time best = with_period(capacity, capacity, thresholds);  // which changes no length
    for (Time k = 1; k <= kMostPeriods; ++k) {
        // These are the periods of which a machine holds exactly k.
        const Time shortest = capacity / (k + 1) + 1;
        const Time range = capacity / k - shortest + 1;
        const Time stride = divide_up(range, kPeriodSteps);
        for (Time offset = 0; offset < range; offset += stride) {
            best = std::max(best, with_period(capacity, shortest + offset, thresholds));
        }
    }
    return best;
}

// The best thresholds are just above the room that some long job leaves. Of each run of long jobs,
// the one is taken that gives the largest L2.
std::vector<DualFeasibleBound::Threshold> DualFeasibleBound::choose_thresholds(
    Time capacity) const {
    const Index jobs = count_of(sorted_);
    const Index long_jobs = longer_than(capacity / 2);
    const Index run_length = Index(divide_up(long_jobs, kThresholds));
    std::vector<Threshold> thresholds{{.first = 0, .end = jobs}};
    Index end = jobs;
    Time gained = 0;    // by the long jobs that count as C
    Time best_net = 0;  // in the current run
    for (Index job = 0; job < long_jobs; ++job) {
        const Time room = capacity - sorted_[job];
        while (sorted_[end - 1] <= room) --end;
        gained += room;  // less than the job's length, so this cannot overflow
        const Time net = gained - total(end, jobs);
        const bool starts_run = job % run_length == 0;
        if (starts_run) thresholds.emplace_back();
        if (starts_run || net > best_net) {
            thresholds.back() = {.first = job + 1, .end = end};
            best_net = net;
        }
    }
    return thresholds;
}

Time DualFeasibleBound::with_period(Time capacity, Time period,
                                    std::span<const Threshold> thresholds) const {
    const Time periods = capacity / period;
    const Time rest = capacity % period;
    assert(periods <= kMostPeriods);

    // A job earns 1 for each period that it covers, and a part of 1 for the period that it ends in.
    struct Earners {
        Time start;      // a job earns nothing here unless it is longer
        Index full_end;  // the jobs before this one earn 1
        Index part_end;  // and the others before this one a part
    };
    std::array<Earners, kMostPeriods> by_period;
    for (Time q = 0; q < periods; ++q) {
        by_period[q].start = q * period + rest;
        by_period[q].full_end = longer_than((q + 1) * period - 1);
        by_period[q].part_end = longer_than(by_period[q].start);
    }

    Time best = 0;
    for (const auto [first, end] : thresholds) {
        Time units = periods * first;
        Time parts = 0;  // of which `period - rest` make a unit
        for (const Earners& earners : std::span(by_period).first(periods)) {
            const Index full_end = std::clamp(earners.full_end, first, end);
            const Index part_end = std::clamp(earners.part_end, first, end);
            units += full_end - first;
            parts += total(full_end, part_end) - (part_end - full_end) * earners.start;
        }
        best = std::max(best, units + divide_up(parts, period - rest));
    }
    return divide_up(best, periods);
}

Index DualFeasibleBound::longer_than(Time length) const {
    const auto first_within = std::ranges::lower_bound(sorted_, length, std::greater{});
    return Index(first_within - sorted_.begin());
}

}  // namespace makespan
