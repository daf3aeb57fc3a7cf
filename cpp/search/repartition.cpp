#include "search/repartition.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "search/params.hpp"

namespace makespan {

using namespace params::repartition;

namespace {

// With speeds, finishing times are scaled so that the latest is this. They then have about as many
// bits as a double holds.
constexpr double kLatestFinish = 0x1p50;
// A shift is cut to this, so that sums of a few still fit a `Time`.
constexpr double kLargestShift = 0x1p61;
// Failures are counted up to here. It is a multiple of the period, so from then on no partner is
// drawn, and the descent soon runs out of them.
constexpr Index kLastFailure = kDrawPeriod * kDrawPeriod;

Time as_shift(double load) { return Time(std::ceil(std::min(load, kLargestShift))); }

}  // namespace

Outcome Repartition::run(Time level, Time goal, Index enumerated, Work work) {
    const Work end = spent_ + work;
    if (data_.distinguishes_jobs) most_failures_ = kFewPartners;
    while (listed_ < solution_.machines()) {
        if (spent_ > end) return Outcome::kRunning;
        by_load_.insert({finish(listed_), listed_});
        ++listed_;
        spent_ += 200;
    }
    while (by_load_.rbegin()->load > goal) {
        if (spent_ > end) return Outcome::kRunning;
        const bool had_partner = step(level, enumerated);
        if (!had_partner) {
            restart_partners();
            return Outcome::kExhausted;
        }
    }
    return Outcome::kFound;
}

Outcome Repartition::level(Index enumerated, Work work) {
    const Work end = spent_ + work;
    most_failures_ = kFewPartners;
    while (true) {
        const Outcome outcome = run(/*level=*/0, /*goal=*/0, enumerated, end - spent_);
        if (outcome != Outcome::kExhausted) return outcome;
        if (by_load_.size() == 1) return Outcome::kFound;
        by_load_.erase(std::prev(by_load_.end()));
        spent_ += 100;
    }
}

void Repartition::set_speeds(std::span<const double> speeds) {
    double latest = 0;
    for (Index machine = 0; machine < solution_.machines(); ++machine) {
        latest = std::max(latest, double(solution_.load(machine)) / speeds[machine]);
    }
    for (const double speed : speeds) {
        paces_.push_back(latest > 0 ? kLatestFinish / (latest * speed) : 0);
    }
}

// Tries the fullest machine with one more partner. Returns false if it has none left.
bool Repartition::step(Time level, Index enumerated) {
    const MachineLoad full = *by_load_.rbegin();
    const bool is_drawn = solution_.machines() > kManyMachines && failures_ % kDrawPeriod > 0;
    const MachineLoad light = is_drawn ? draw_partner() : *by_load_.lower_bound(next_partner_);
    // Loads that differ by one cannot be brought any closer.
    const bool is_lighter = light.load < full.load - 1;
    if (!is_lighter && !is_drawn) return false;
    if (failures_ >= most_failures_) return false;

    bool has_improved = false;
    if (is_lighter) has_improved = improve(full.machine, light.machine, level, enumerated);
    if (has_improved) {
        restart_partners();
        update_load(full);
        update_load(light);
        spent_ += 300;
    } else {
        if (!is_drawn) next_partner_ = {light.load, light.machine + 1};
        failures_ = std::min(failures_ + 1, kLastFailure);
    }
    return true;
}

// The lightest of a few machines, taken at random.
MachineLoad Repartition::draw_partner() {
    MachineLoad lightest{kForever, 0};
    for (Index tried = 0; tried < kDrawSize; ++tried) {
        const Index machine = random_.below(solution_.machines());
        lightest = std::min(lightest, MachineLoad{finish(machine), machine});
    }
    spent_ += 40;
    return lightest;
}

// Makes an exchange between the two machines, and returns whether it found one.
bool Repartition::improve(Index full, Index light, Time level, Index enumerated) {
    const Index pool = exchange_.choose_machines(full, light);
    const ShiftGoal goal =
        paces_.empty() ? goal_for_loads(full, light, level, pool) : goal_for_speeds(full, light);
    const bool is_found = exchange_.find(goal, enumerated);
    if (!is_found) return false;

    [[maybe_unused]] const Time most_after = solution_.load(light) + exchange_.shift();
    solution_.exchange(full, light, exchange_.jobs());
    assert(solution_.load(light) <= most_after);
    assert(solution_.usage().is_feasible(full) && solution_.usage().is_feasible(light));
    return true;
}

// Halving each gap takes many rounds. Putting one machine on the level settles it for good, but
// takes a `pool` of enough jobs to hit an exact load.
ShiftGoal Repartition::goal_for_loads(Index full, Index light, Time level, Index pool) const {
    const Time gap = solution_.load(full) - solution_.load(light);
    const Time to_level = std::min(solution_.load(full) - level, level - solution_.load(light));
    const bool can_settle = pool >= kPrecisePool && to_level > 0;
    return {.ideal = can_settle ? to_level : gap / 2, .too_much = gap};
}

// The ideal shift makes both machines finish together.
ShiftGoal Repartition::goal_for_speeds(Index full, Index light) const {
    const Time gap = finish(full) - finish(light);
    const Time to_meet = as_shift(double(gap) / (paces_[full] + paces_[light]));
    return {
        .ideal = std::min(solution_.load(full), to_meet),
        .too_much = as_shift(double(gap - 1) / paces_[light]),
    };
}

// Moves a machine to its new place in the set, without giving up its node's memory.
void Repartition::update_load(MachineLoad old) {
    auto node = by_load_.extract(old);
    node.value().load = finish(old.machine);
    by_load_.insert(std::move(node));
}

void Repartition::restart_partners() {
    next_partner_ = {};
    failures_ = 0;
}

// What machines are compared by: the load, or with speeds the scaled finishing time.
Time Repartition::finish(Index machine) const {
    const Time load = solution_.load(machine);
    return paces_.empty() ? load : Time(double(load) * paces_[machine]);
}

}  // namespace makespan
