#include "search/penalties.hpp"

#include <algorithm>

#include "search/groups_of_jobs.hpp"

namespace makespan {
namespace {

// One over a job's mean share of the total.
double unit_weight(Time total, Time jobs) {
    return double(std::max<Time>(1, jobs)) / double(std::max<Time>(1, total));
}

double raised_weight(double weight, double unit) {
    const double largest = unit * params::weighted_search::kLargestWeight;
    return std::min(weight * params::weighted_search::kWeightGrowth, largest);
}

double decayed_weight(double weight, double unit) {
    return unit + (weight - unit) * params::weighted_search::kWeightDecay;
}

}  // namespace

Penalties::Penalties(const ProblemData& data, const Usage& usage) : data_(data), usage_(usage) {
    std::vector<Time> totals(kFirstResource + data.resources, 0);
    totals[kCount] = data.jobs();
    totals[kConflicts] = data.jobs();
    for (const Time cost : data.setup_costs) totals[kLoad] += cost;
    Time move_costs = 0;
    for (Index job = 0; job < data.jobs(); ++job) {
        totals[kLoad] += data.durations[job];
        move_costs += data.move_cost(job, kNone);
        for (Index resource = 0; resource < data.resources; ++resource) {
            totals[kFirstResource + resource] += data.use(job)[resource];
        }
    }
    for (const Time total : totals) units_.push_back(unit_weight(total, data.jobs()));
    move_unit_ = unit_weight(move_costs, data.jobs());
}

void Penalties::reset(Time capacity) {
    capacity_ = capacity;
    move_weight_ = move_unit_;
    weights_.clear();
    for (Index machine = 0; machine < count_of(data_.machines); ++machine) {
        weights_.insert(weights_.end(), units_.begin(), units_.end());
    }
}

void Penalties::reweigh(Index stuck, Index other) {
    for (Index limit = 0; limit < count_of(units_); ++limit) {
        double& own = weights_[row_of(stuck) + limit];
        double& theirs = weights_[row_of(other) + limit];
        if (is_violated(stuck, limit)) own = raised_weight(own, units_[limit]);
        if (!is_violated(other, limit)) theirs = decayed_weight(theirs, units_[limit]);
    }
    if (usage_.moves() <= data_.max_moves) move_weight_ = decayed_weight(move_weight_, move_unit_);
}

void Penalties::raise_move_weight() { move_weight_ = raised_weight(move_weight_, move_unit_); }

bool Penalties::is_violated(Index machine, Index limit) const {
    switch (limit) {
        case kLoad:
            return usage_.load(machine) > capacity_;
        case kCount:
            return usage_.missing_jobs(machine) > 0 || usage_.free_places(machine) < 0;
        case kConflicts:
            return usage_.clashes(machine) > 0;
        default:
            return usage_.unused(machine, limit - kFirstResource) < 0;
    }
}

double Penalties::of_other_limits(Index a, Index b, const Offer& out, const Offer& in,
                                  double enough) const {
    const double* const weights_a = weights(a);
    const double* const weights_b = weights(b);
    double total = 0;
    for (Index resource = 0; resource < data_.resources && total < enough; ++resource) {
        const Time shift = out.uses[resource] - in.uses[resource];
        const double over_a = overrun(-shift, usage_.unused(a, resource));
        const double over_b = overrun(shift, usage_.unused(b, resource));
        const Index limit = kFirstResource + resource;
        total += weights_a[limit] * over_a + weights_b[limit] * over_b;
    }
    if (data_.has_cardinality) {
        const Index shift = out.count - in.count;
        const double off_a = count_violation(a, -shift);
        const double off_b = count_violation(b, shift);
        total += weights_a[kCount] * off_a + weights_b[kCount] * off_b;
    }
    if (data_.conflicts.empty() || total >= enough) return total;
    total += weights_a[kConflicts] * clashes_after(a, out.jobs, in.jobs);
    total += weights_b[kConflicts] * clashes_after(b, in.jobs, out.jobs);
    return total;
}

// How many jobs the machine would have too many or too few, after this change in their number.
double Penalties::count_violation(Index machine, Index change) const {
    const Machine& limits = data_.machines[machine];
    const Index count = usage_.count(machine) + change;
    return overrun(count, limits.max_jobs) + overrun(limits.min_jobs, count);
}

// Every job of a conflict group is a clash, but for the first on its machine.
Index Penalties::clashes_after(Index machine, Indices leaving, Indices coming) const {
    Index clashes = usage_.clashes(machine);
    for_each_group(data_.conflicts, leaving, [&](Index group, Index members) {
        const bool first_leaves_too = usage_.in_group(group, machine) == members;
        clashes -= first_leaves_too ? members - 1 : members;
    });
    for_each_group(data_.conflicts, coming, [&](Index group, Index members) {
        const Index gone = count_in_group(data_.conflicts, leaving, group);
        const bool none_stays = usage_.in_group(group, machine) == gone;
        clashes += none_stays ? members - 1 : members;
    });
    return clashes;
}

}  // namespace makespan
