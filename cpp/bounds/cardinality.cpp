#include "bounds/cardinality.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

namespace makespan {
namespace {

// For each k, a time that no k jobs take less than. A merged job is taken as equal parts.
std::vector<Time> least_totals(const ProblemData& data) {
    std::vector<Time> totals{0};
    totals.reserve(data.durations.size() + 1);
    for (Index job = data.jobs() - 1; job >= 0; --job) {
        const Index count = data.count(job);
        if (count == 1) {
            totals.push_back(data.durations[job]);
        } else {
            totals.insert(totals.end(), count, data.durations[job] / count);
        }
    }
    if (!std::ranges::is_sorted(totals)) std::ranges::sort(totals);
    std::partial_sum(totals.begin(), totals.end(), totals.begin());
    return totals;
}

// A growing set of machines, and what they must hold between them.
class ChosenMachines {
public:
    // `least` is the result of `least_totals`.
    ChosenMachines(const ProblemData& data, Times least) : least_(least) {
        for (const Machine& machine : data.machines) places_elsewhere_ += machine.max_jobs;
    }

    void add_machine(const Machine& machine) {
        ++machines_;
        known_load_ = plus(known_load_, machine.initial);
        min_jobs_ += machine.min_jobs;
        places_elsewhere_ -= machine.max_jobs;
    }

    // Adds a job that is known to be on one of these machines.
    void add_job(Time duration, Index count) {
        known_load_ = plus(known_load_, duration);
        known_jobs_ += count;
    }

    // A load that the fullest of these machines must reach.
    Time bound() const {
        const Time all_jobs = Time(least_.size()) - 1;
        const Time must_hold = std::max(min_jobs_, all_jobs - places_elsewhere_);
        const Time further_jobs = std::clamp<Time>(must_hold - known_jobs_, 0, all_jobs);
        const Time total = plus(known_load_, least_[further_jobs]);
        return divide_up(total, machines_);
    }

private:
    Times least_;
    Time machines_ = 0;
    Time known_load_ = 0;
    Time known_jobs_ = 0;
    Time min_jobs_ = 0;          // of these machines together
    Time places_elsewhere_ = 0;  // the most jobs that the other machines can take
};

// Sorts one field alone. By that field, the first r machines then must hold no more than any r.
template <class Field>
void sort_field(std::vector<Machine>& machines, Field Machine::* field) {
    if (std::ranges::is_sorted(machines, {}, field)) return;
    std::vector<Field> values;
    for (const Machine& machine : machines) values.push_back(machine.*field);
    std::ranges::sort(values);
    for (std::size_t i = 0; i < values.size(); ++i) machines[i].*field = values[i];
}

Time bound_by_longest_jobs(const ProblemData& data, Times least) {
    std::vector<Machine> loosest = data.machines;
    sort_field(loosest, &Machine::initial);
    sort_field(loosest, &Machine::min_jobs);
    sort_field(loosest, &Machine::max_jobs);

    ChosenMachines chosen(data, least);
    Time best = 0;
    for (Index r = 0; r < std::min(count_of(loosest), data.jobs()); ++r) {
        chosen.add_machine(loosest[r]);
        chosen.add_job(data.durations[r], data.count(r));
        best = std::max(best, chosen.bound());
    }
    return best;
}

Time bound_by_busiest_machines(const ProblemData& data, Times least) {
    const auto least_load = [&](const Machine& machine) {
        const Index jobs = std::min(machine.min_jobs, count_of(least) - 1);
        return machine.initial + least[jobs];
    };
    std::vector<Machine> busiest = data.machines;
    std::ranges::stable_sort(busiest, std::greater{}, least_load);

    ChosenMachines chosen(data, least);
    Time best = 0;
    for (const Machine& machine : busiest) {
        chosen.add_machine(machine);
        best = std::max(best, chosen.bound());
    }
    return best;
}

}  // namespace

Time cardinality_bound(const ProblemData& data) {
    assert(data.has_cardinality && data.is_sorted());
    const std::vector<Time> least = least_totals(data);
    const Time bound = bound_by_longest_jobs(data, least);
    const auto starts_empty = [](const Machine& machine) { return machine.initial == 0; };
    if (std::ranges::all_of(data.machines, starts_empty)) return bound;
    return std::max(bound, bound_by_busiest_machines(data, least));
}

}  // namespace makespan
