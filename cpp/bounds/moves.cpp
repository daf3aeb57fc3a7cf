#include "bounds/moves.hpp"

#include <algorithm>
#include <compare>

namespace makespan {
namespace {

// A number of 128 bits, which not every compiler has a type for.
struct Wide {
    Key upper;
    Key lower;

    auto operator<=>(const Wide&) const = default;
};

// The product of two non-negative numbers, by long multiplication of their 32-bit halves.
Wide wide_product(Time a, Time b) {
    const auto high = [](Key word) { return word >> 32; };
    const auto low = [](Key word) { return word & 0xffffffff; };
    const Key lowest = low(a) * low(b);
    const Key first_middle = high(a) * low(b) + high(lowest);
    const Key second_middle = low(a) * high(b) + low(first_middle);
    const Key upper = high(a) * high(b) + high(first_middle) + high(second_middle);
    return {.upper = upper, .lower = Key(a) * Key(b)};
}

// cost * part / whole, rounded up. `part` is at most `whole`.
Time share_of(Time cost, Time part, Time whole) {
    if (times(cost, part) < kForever) return divide_up(cost * part, whole);
    // The product is too large to divide, so the quotient is found by bisection.
    const Wide product = wide_product(cost, part);
    Time low = 0;
    Time high = cost;
    while (low < high) {
        const Time middle = low + (high - low) / 2;
        if (wide_product(middle, whole) < product) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

}  // namespace

MoveBound::MoveBound(const ProblemData& data) : data_(data), unloaded_(data) {
    assert(data.is_sorted());
    if (data.homes.empty()) return;
    by_length_.resize(data.machines.size());
    by_price_.resize(data.machines.size());
    // An eighth more than the mean saves most lists from growing.
    const std::size_t mean_jobs = data.durations.size() / data.machines.size();
    for (std::vector<Resident>& jobs : by_length_) jobs.reserve(mean_jobs + mean_jobs / 8);

    for (Index job = 0; job < data.jobs(); ++job) {
        const Index home = data.best_home(job);
        if (home == kNone) continue;
        std::vector<Resident>& list = data.is_eligible(job, home) ? by_length_[home] : ineligible_;
        list.push_back(resident(job, home));
    }
    for (Index machine = 0; machine < count_of(by_length_); ++machine) order_by_price(machine);
}

inline MoveBound::Resident MoveBound::resident(Index job, Index home) const {
    const Time staying = data_.move_cost(job, home);
    Time elsewhere = data_.move_cost(job, kNone);
    for (const Index other : data_.homes[job]) {
        if (other != home) elsewhere = std::min(elsewhere, data_.move_cost(job, other));
    }
    return {job, data_.durations[job], staying, elsewhere - staying};
}

// A price is the cost of leaving over the duration, so the jobs of no length are left out.
void MoveBound::order_by_price(Index machine) {
    const auto has_length = [](const Resident& job) { return job.duration > 0; };
    const auto is_cheaper = [](const Resident& a, const Resident& b) {
        if (a.leaving == b.leaving) return a.leaving > 0 && a.duration > b.duration;
        return wide_product(a.leaving, b.duration) < wide_product(b.leaving, a.duration);
    };
    const auto first = by_length_[machine].begin();
    const auto last = std::ranges::partition_point(by_length_[machine], has_length);
    if (std::is_sorted(first, last, is_cheaper)) return;
    by_price_[machine].assign(first, last);
    std::ranges::stable_sort(by_price_[machine], is_cheaper);
}

Time MoveBound::least_moves(const Usage& usage, Times capacities) const {
    Time total = usage.moves();
    for (const Resident& job : ineligible_) {
        if (waits(usage, job)) total += job.staying + job.leaving;
    }
    for (Index machine = 0; machine < count_of(by_length_); ++machine) {
        total = plus(total, least_cost(usage, machine, capacities[machine]));
    }
    return total;
}

Time MoveBound::at_root(Time capacity) const {
    const std::vector<Time> capacities(data_.machines.size(), capacity);
    return least_moves(unloaded_, capacities);
}

bool MoveBound::waits(const Usage& usage, const Resident& resident) const {
    const bool is_root = &usage == &unloaded_;  // which spares a cache miss for each job
    return is_root || !usage.is_placed(resident.job);
}

Time MoveBound::least_cost(const Usage& usage, Index machine, Time capacity) const {
    if (usage.load(machine) > capacity) return kForever;
    Time excess = usage.load(machine) - capacity;
    Time staying = 0;
    Time cheapest = kForever;
    for (const Resident& job : by_length_[machine]) {
        if (!waits(usage, job)) continue;
        excess += job.duration;
        staying += job.staying;
        cheapest = std::min(cheapest, job.leaving);
    }
    const Time by_load = fractional_cost(usage, machine, excess);
    const Time by_number = times(fewest_leaving(usage, machine, excess), cheapest);
    return plus(staying, std::max(by_load, by_number));
}

// The cost of removing the excess if a part of a job could leave, at that part of its cost.
Time MoveBound::fractional_cost(const Usage& usage, Index machine, Time excess) const {
    const bool has_own_order = !by_price_[machine].empty();
    const std::vector<Resident>& jobs = has_own_order ? by_price_[machine] : by_length_[machine];
    Time cost = 0;
    for (const Resident& job : jobs) {
        if (excess <= 0) break;
        if (!waits(usage, job)) continue;
        cost += share_of(job.leaving, std::min(excess, job.duration), job.duration);
        excess -= job.duration;
    }
    return cost;
}

// The fewest jobs that must leave for the sake of one limit, of which `room` is left.
template <class SizeOf>
Time MoveBound::fewest_leaving_for(const Usage& usage, Index machine, Time room,
                                   SizeOf size_of) const {
    Time excess = -room;
    Time largest = 1;
    for (const Resident& resident : by_length_[machine]) {
        if (!waits(usage, resident)) continue;
        const Time size = size_of(resident.job);
        excess += size;
        largest = std::max(largest, size);
    }
    return excess > 0 ? divide_up(excess, largest) : 0;
}

// The fewest jobs that must leave, for the sake of the load, the job count or a resource.
Time MoveBound::fewest_leaving(const Usage& usage, Index machine, Time excess) const {
    Time fewest = 0;
    for (const Resident& job : by_length_[machine]) {
        if (excess <= 0) break;
        if (!waits(usage, job)) continue;
        excess -= job.duration;
        ++fewest;
    }
    if (data_.has_cardinality) {
        const auto count = [&](Index job) { return data_.count(job); };
        const Time places = usage.free_places(machine);
        fewest = std::max(fewest, fewest_leaving_for(usage, machine, places, count));
    }
    for (Index resource = 0; resource < data_.resources; ++resource) {
        const auto use = [&](Index job) { return data_.use(job)[resource]; };
        const Time unused = usage.unused(machine, resource);
        fewest = std::max(fewest, fewest_leaving_for(usage, machine, unused, use));
    }
    return fewest;
}

}  // namespace makespan
