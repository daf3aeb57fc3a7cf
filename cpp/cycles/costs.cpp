#include "cycles/costs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

Costs::Costs(const ProblemData& data, const Usage& usage, std::span<const double> speeds)
    : data_(data), usage_(usage), target_(std::numeric_limits<double>::infinity()) {
    const double machines = double(speeds.size());
    double total_speed = 0;
    for (const double speed : speeds) total_speed += speed;
    for (const double speed : speeds) {
        speeds_.push_back(speed * machines / total_speed);
        steepness_.push_back(1 / speeds_.back());
    }
    set_scales();
    const double pressure = data.setups.empty() ? 1 : tuning::kPressureAtStart;
    reset_weights(pressure, 1 / pressure);
}

// Measures each amount by what a mean machine has of it.
void Costs::set_scales() {
    const double machines = double(speeds_.size());
    double load = 0;
    double count = 0;
    double moves = 0;
    std::vector<double> uses(data_.resources);
    std::vector<double> users(data_.setup_costs.size());
    for (const Machine& machine : data_.machines) load += double(machine.initial);
    for (const Time cost : data_.setup_costs) load += double(cost);
    for (Index job = 0; job < data_.jobs(); ++job) {
        load += double(data_.durations[job]);
        count += data_.count(job);
        moves += double(data_.move_cost(job, kNone));
        for (const Index setup : data_.setups[job]) ++users[setup];
        for (Index resource = 0; resource < data_.resources; ++resource) {
            uses[resource] += double(data_.use(job)[resource]);
        }
    }
    mean_ = std::max(1.0, load) / machines;
    per_load_ = 1 / mean_;
    gentle_ = tuning::kGentleAtStart;
    steep_ = tuning::kSteep;
    knee_ = mean_;
    clash_factor_ = tuning::kClashFactorAtStart;

    const double jobs_each = data_.jobs() / machines;
    for (std::size_t setup = 0; setup < users.size(); ++setup) {
        const double full = std::max(1.0, std::min(users[setup], jobs_each));
        const double cost = double(data_.setup_costs[setup]) * per_load_;
        cohesions_.push_back(tuning::kCohesion * cost / std::sqrt(full));
    }

    const auto per_machine = [&](double total) { return machines / std::max(1.0, total); };
    first_weights_ = {tuning::kTargetWeight * per_load_, tuning::kCountWeight * per_machine(count),
                      tuning::kClashWeight * per_machine(data_.jobs())};
    for (const double use : uses) {
        first_weights_.push_back(tuning::kResourceWeight * per_machine(use));
    }
    first_move_weight_ = tuning::kMoveWeight * per_machine(moves);
}

double Costs::of_adding(const Bundle& bundle, Index machine) const {
    if (bundle.jobs.empty()) return 0;
    double cost = 0;
    Time added = bundle.duration;
    for (const auto [setup, jobs] : bundle.setups) {
        const Index users = usage_.in_setup(setup, machine);
        if (users == 0) added += data_.setup_costs[setup];
        cost += cohesion(setup, users + jobs) - cohesion(setup, users);
    }
    const Time load = usage_.load(machine);
    cost += of_load(double(load + added), machine) - of_load(double(load), machine);

    return cost + pressure_ * of_limits(bundle, machine);
}

inline double Costs::of_limits(const Bundle& bundle, Index machine) const {
    const Weight* const weights = &weights_[row_of(machine)];
    double cost = 0;
    if (data_.has_cardinality) {
        const Index count = usage_.count(machine);
        const Time after = count_violation(machine, count + bundle.count);
        cost += weights[kCount].value * double(after - count_violation(machine, count));
    }
    for (const auto [resource, amount] : bundle.uses) {
        const Time left = positive_part(usage_.unused(machine, resource));
        cost += weights[kFirstResource + resource].value * double(positive_part(amount - left));
    }
    Time clashes = 0;
    for (const auto [group, jobs] : bundle.groups) {
        clashes += usage_.in_group(group, machine) > 0 ? jobs : jobs - 1;
    }
    cost += clash_factor_ * weights[kConflicts].value * double(clashes);
    for (const auto [home, amount] : bundle.homes) {
        if (home == machine) cost -= move_weight_ * double(amount);
    }
    return cost;
}

double Costs::of_straying(Index job) const {
    const Index machine = usage_.machine_of(job);
    double cost = pressure_ * move_weight_ * double(data_.move_cost(job, machine));
    for (const Index setup : data_.setups[job]) {
        cost += double(data_.setup_costs[setup]) * per_load_ / usage_.in_setup(setup, machine);
    }
    return cost;
}

inline double Costs::of_load(double load, Index machine) const {
    const double speed = speeds_[machine];
    const double share = load * per_load_;
    const double above_knee = std::max(0.0, load - knee_ * speed) * per_load_;
    const double above_target = std::max(0.0, load - target_ * speed);
    const double convex = gentle_ * share * share + steep_ * above_knee * above_knee;
    return convex * steepness_[machine] + weights_[row_of(machine) + kTarget].value * above_target;
}

inline double Costs::cohesion(Index setup, Time jobs) const {
    return cohesions_[setup] * std::sqrt(double(jobs));
}

inline Time Costs::count_violation(Index machine, Index count) const {
    const Machine& limits = data_.machines[machine];
    return positive_part(Time(count) - limits.max_jobs) + positive_part(limits.min_jobs - count);
}

void Costs::follow_mean() {
    double load = 0;
    for (Index machine = 0; machine < count_of(speeds_); ++machine) {
        load += double(usage_.load(machine));
    }
    mean_ = std::max(1.0, load) / double(speeds_.size());
    gentle_ = tuning::kGentle;
    steep_ = tuning::kSteep;
    clash_factor_ = 1;
    knee_ = mean_ * (1 - tuning::kKnee);
}

inline double Costs::violation(Index machine, Index limit) const {
    switch (limit) {
        case kTarget:
            return std::max(0.0, excess(machine));
        case kCount:
            return double(count_violation(machine, usage_.count(machine)));
        case kConflicts:
            return usage_.clashes(machine);
        default:
            return double(positive_part(-usage_.unused(machine, limit - kFirstResource)));
    }
}

// A large violation takes many rounds to mend, so a weight grows only where that has stalled. It
// grows with the square of the rounds, so that it needs no ceiling at which all would be equal.
// Returns the violation at its first weight.
inline double Costs::reweigh(Index machine, Index limit, double growth) {
    Weight& weight = weights_[row_of(machine) + limit];
    const double first = first_weights_[limit];
    const double now = violation(machine, limit);
    if (now == 0) {
        weight.value = std::max(first, weight.value * tuning::kDecay);
    } else if (now >= weight.violation) {
        weight.value += growth * std::sqrt(weight.value * first);
    }
    weight.violation = now;
    return first * now;
}

bool Costs::reweigh_limits(bool has_refused_moves) {
    double total = 0;
    for (Index machine = 0; machine < count_of(speeds_); ++machine) {
        for (Index limit = kCount; limit < count_of(first_weights_); ++limit) {
            const double growth = limit == kConflicts ? tuning::kClashGrowth : tuning::kGrowth;
            total += reweigh(machine, limit, growth);
        }
    }
    if (total == 0) {
        pressure_ = std::max(least_pressure_, pressure_ * tuning::kPressureDecay);
    } else if (total >= total_violation_) {
        const double range = data_.setups.empty() ? tuning::kPressureRange : tuning::kWeightRange;
        pressure_ = std::min(range * least_pressure_, pressure_ * tuning::kPressureGrowth);
    }
    total_violation_ = total;
    reweigh_moves(has_refused_moves);
    return total == 0 && usage_.moves() <= data_.max_moves;
}

void Costs::reweigh_moves(bool has_refused_moves) {
    const bool is_short = has_refused_moves || usage_.moves() > data_.max_moves;
    move_weight_ *= is_short ? tuning::kMoveGrowth : tuning::kMoveDecay;
    move_weight_ =
        std::clamp(move_weight_, first_move_weight_ * tuning::kLeastMoveFactor / pressure_,
                   first_move_weight_ * tuning::kWeightRange);
}

void Costs::raise_least_pressure() {
    const double raised =
        tuning::kLostFactor * std::max(least_pressure_, tuning::kFeasiblePressure);
    least_pressure_ = std::min(raised, tuning::kWeightRange);
    reset_weights(least_pressure_, 1 / least_pressure_);
}

void Costs::reweigh_target() {
    for (Index machine = 0; machine < count_of(speeds_); ++machine) {
        reweigh(machine, kTarget, tuning::kTargetGrowth);
    }
}

void Costs::reset_weights(double pressure, double move_factor) {
    weights_.clear();
    for (std::size_t machine = 0; machine < speeds_.size(); ++machine) {
        for (const double first : first_weights_) weights_.push_back({first});
    }
    pressure_ = pressure;
    move_weight_ = move_factor * first_move_weight_;
}

double Costs::unweighted() const {
    double cost = 0;
    for (Index machine = 0; machine < count_of(speeds_); ++machine) {
        const double deviation = (finish(machine) - mean_) * per_load_;
        cost += tuning::kSteep * speeds_[machine] * deviation * deviation;
        for (Index limit = kCount; limit < count_of(first_weights_); ++limit) {
            cost += first_weights_[limit] * violation(machine, limit);
        }
    }
    return cost;
}

}  // namespace makespan
