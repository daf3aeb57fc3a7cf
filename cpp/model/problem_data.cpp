#include "model/problem_data.hpp"

namespace makespan {

ProblemData::ProblemData(Times given, Index machine_count)
    : all_durations(given), durations(given), machines(machine_count) {
    while (!durations.empty() && durations.back() == 0) durations = durations.first(jobs() - 1);
}

void ProblemData::set_initial(Times loads) {
    assert(loads.size() == machines.size());
    for (std::size_t i = 0; i < loads.size(); ++i) machines[i].initial = loads[i];
}

void ProblemData::set_cardinality(Indices counts, Indices min_jobs, Indices max_jobs) {
    assert(counts.size() == all_durations.size() && max_jobs.size() == machines.size());
    has_cardinality = true;
    durations = all_durations;  // a job of no length takes a place too
    counts_.assign(counts.begin(), counts.end());
    for (std::size_t i = 0; i < machines.size(); ++i) {
        machines[i].min_jobs = min_jobs[i];
        machines[i].max_jobs = max_jobs[i];
    }
}

// From here on it matters where a job of no length goes, so those are put back.
void ProblemData::distinguish_jobs() {
    distinguishes_jobs = true;
    durations = all_durations;
}

void ProblemData::set_resources(Times uses, Times limits) {
    distinguish_jobs();
    resources = Index(limits.size() / machines.size());
    assert(uses.size() == std::size_t(resources) * durations.size());
    uses_.assign(uses.begin(), uses.end());
    limits_.assign(limits.begin(), limits.end());
}

void ProblemData::set_eligible(Indices job_list, Indices machine_list) {
    distinguish_jobs();
    eligible = Relation(jobs(), job_list, machine_list);
}

void ProblemData::set_conflicts(Indices job_list, Indices groups) {
    distinguish_jobs();
    conflicts = Relation(jobs(), job_list, groups);
    conflict_groups = groups.empty() ? 0 : std::ranges::max(groups) + 1;
}

void ProblemData::set_setups(Indices job_list, Indices setup_list, Times costs) {
    distinguish_jobs();
    setups = Relation(jobs(), job_list, setup_list);
    setup_costs.assign(costs.begin(), costs.end());
}

void ProblemData::set_moves(Indices job_list, Indices machine_list, Times costs, Time budget) {
    distinguish_jobs();
    homes = Relation(jobs(), job_list, machine_list);
    max_moves = budget;
    // A merged job may list one home several times, and then those costs add up.
    home_costs_.assign(homes.size(), 0);
    for (std::size_t k = 0; k < job_list.size(); ++k) {
        const Index job = job_list[k];
        const Indices own_homes = homes[job];
        const auto place = std::ranges::lower_bound(own_homes, machine_list[k]) - own_homes.begin();
        home_costs_[homes.start(job) + place] += costs[k];
    }
}

std::vector<std::vector<Index>> ProblemData::machine_types() const {
    assert(!distinguishes_jobs);
    std::vector<Index> order = all_indices(count_of(machines));
    std::ranges::stable_sort(order, {}, [&](Index machine) { return machines[machine]; });
    std::vector<std::vector<Index>> types;
    for (const Index machine : order) {
        const bool is_new = types.empty() || machines[types.back().front()] != machines[machine];
        if (is_new) types.emplace_back();
        types.back().push_back(machine);
    }
    return types;
}

}  // namespace makespan
