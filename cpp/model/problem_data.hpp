// The problem as every search kernel sees it. It mirrors `ProblemData` in Python.
//
// Five primitives distinguish jobs of equal length: resources, eligibility, conflict groups, setups
// and move costs. A kernel that does not look at them must not be given any.
// Speeds never reach a kernel: Python expresses them as initial loads, one capacity at a time.
#pragma once

#include <algorithm>
#include <compare>
#include <functional>
#include <limits>
#include <vector>

#include "model/relation.hpp"

namespace makespan {

// A machine's initial load, and the limits on its number of jobs.
struct Machine {
    Time initial = 0;
    Index min_jobs = 0;
    Index max_jobs = std::numeric_limits<Index>::max();

    auto operator<=>(const Machine&) const = default;
};

class ProblemData {
public:
    // The searches need the durations sorted, longest first. The array must outlive this object.
    ProblemData(Times given, Index machine_count);

    void set_initial(Times loads);
    // `counts` says how many of the caller's jobs each job stands for.
    void set_cardinality(Indices counts, Indices min_jobs, Indices max_jobs);
    // `uses` has a row for each job, and `limits` one for each machine.
    void set_resources(Times uses, Times limits);
    // Job `job_list[k]` may run on `machine_list[k]`. A job that is not listed may run anywhere.
    void set_eligible(Indices job_list, Indices machine_list);
    // Job `job_list[k]` is in `groups[k]`. No two jobs of a group may share a machine.
    void set_conflicts(Indices job_list, Indices groups);
    // Job `job_list[k]` needs `setup_list[k]`. A machine pays once for each setup of its jobs.
    void set_setups(Indices job_list, Indices setup_list, Times costs);
    // Job `job_list[k]` costs `costs[k]` on any machine but `machine_list[k]`, which is its home.
    // A merged job can have several homes.
    void set_moves(Indices job_list, Indices machine_list, Times costs, Time budget);

    Index jobs() const { return count_of(durations); }
    bool is_sorted() const { return std::ranges::is_sorted(durations, std::greater{}); }

    // How many of the caller's jobs this one stands for.
    Index count(Index job) const { return has_cardinality ? counts_[job] : 1; }

    // What a job uses of each resource, and what a machine has of each.
    Times use(Index job) const { return resource_row(uses_, job); }
    Times limit(Index machine) const { return resource_row(limits_, machine); }

    bool is_eligible(Index job, Index machine) const {
        const Indices allowed = eligible[job];
        return allowed.empty() || std::ranges::binary_search(allowed, machine);
    }

    // What it costs the job to be away from each of `homes[job]`.
    Times home_costs(Index job) const {
        if (homes.empty()) return {};
        return Times(home_costs_).subspan(homes.start(job), homes[job].size());
    }

    // The cost of running the job on this machine. With `kNone`, it is away from all of its homes.
    Time move_cost(Index job, Index machine) const {
        const Indices own_homes = homes[job];
        Time cost = 0;
        for (std::size_t k = 0; k < own_homes.size(); ++k) {
            if (own_homes[k] != machine) cost += home_costs(job)[k];
        }
        return cost;
    }

    // The home where the job costs least, or `kNone` if it has none.
    Index best_home(Index job) const {
        const Times costs = home_costs(job);
        if (costs.empty()) return kNone;
        const auto dearest_to_leave = std::ranges::max_element(costs);
        return homes[job][dearest_to_leave - costs.begin()];
    }

    // Whether two jobs are interchangeable, unless `distinguishes_jobs` is set.
    bool alike(Index a, Index b) const {
        return durations[a] == durations[b] && count(a) == count(b);
    }

    // The machines, in groups of interchangeable ones, unless `distinguishes_jobs` is set. The
    // least initial load comes first.
    std::vector<std::vector<Index>> machine_types() const;

    Times all_durations;
    Times durations;  // without the jobs of no length, where no primitive makes those matter
    std::vector<Machine> machines;

    bool has_cardinality = false;     // whether the machines have limits on their numbers of jobs
    bool distinguishes_jobs = false;  // whether any of the five primitives below is set

    Index resources = 0;  // how many there are

    Relation eligible;  // each job's machines

    Relation conflicts;         // each job's conflict groups
    Index conflict_groups = 0;  // how many there are

    Relation setups;  // each job's setups
    std::vector<Time> setup_costs;

    Relation homes;             // each job's homes
    Time max_moves = kForever;  // the budget for the costs of all moves

private:
    Times resource_row(const std::vector<Time>& table, Index row) const {
        return {table.data() + std::size_t(row) * resources, std::size_t(resources)};
    }
    void distinguish_jobs();

    std::vector<Index> counts_;
    std::vector<Time> uses_;        // a row for each job
    std::vector<Time> limits_;      // a row for each machine
    std::vector<Time> home_costs_;  // an entry for each pair in `homes`
};

}  // namespace makespan
