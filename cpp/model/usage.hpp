// What the jobs placed so far use on each machine, under every primitive. It is kept up to date as
// jobs are added and removed, and it defines for the kernels what each primitive means.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "model/pair_counts.hpp"
#include "model/problem_data.hpp"

namespace makespan {

class Usage {
public:
    // Places each job whose entry in `placed` is not `kNone`. `placed` may be empty.
    explicit Usage(const ProblemData& data, Indices placed = {})
        : data_(data),
          machine_of_(data.durations.size(), kNone),
          counts_(data.machines.size()),
          clashes_(data.machines.size()),
          used_(data.machines.size() * data.resources),
          in_group_(data.conflict_groups, count_of(data.machines), data.conflicts.size()),
          in_setup_(count_of(data.setup_costs), count_of(data.machines), data.setups.size()) {
        for (const Machine& machine : data.machines) loads_.push_back(machine.initial);
        if (placed.empty()) return;
        for (Index job = 0; job < data.jobs(); ++job) {
            if (placed[job] >= 0) add(job, placed[job]);
        }
    }

    void add(Index job, Index machine) {
        assert(!is_placed(job));
        machine_of_[job] = machine;
        change(job, machine, +1);
    }

    void remove(Index job) {
        change(job, machine_of_[job], -1);
        machine_of_[job] = kNone;
    }

    bool is_placed(Index job) const { return machine_of_[job] != kNone; }
    Index machine_of(Index job) const { return machine_of_[job]; }

    // A load includes the initial load and the setups.
    Time load(Index machine) const { return loads_[machine]; }
    Time makespan() const { return std::ranges::max(loads_); }

    // How many of the caller's jobs the machine holds, and how many more it must and may take.
    Index count(Index machine) const { return counts_[machine]; }
    Index missing_jobs(Index machine) const {
        return std::max(0, data_.machines[machine].min_jobs - counts_[machine]);
    }
    Index free_places(Index machine) const {
        return data_.machines[machine].max_jobs - counts_[machine];
    }

    // The cost of all moves.
    Time moves() const { return moves_; }

    // How many of the machine's jobs are in this conflict group, or need this setup.
    Index in_group(Index group, Index machine) const { return in_group_.get(group, machine); }
    Index in_setup(Index setup, Index machine) const { return in_setup_.get(setup, machine); }

    // The machine's jobs beyond the first of each conflict group.
    Index clashes(Index machine) const { return clashes_[machine]; }

    // What the machine's jobs use of each resource.
    Times used(Index machine) const {
        return Times(used_).subspan(std::size_t(machine) * data_.resources, data_.resources);
    }

    // What is left of one resource, which is negative once its limit is passed.
    Time unused(Index machine, Index resource) const {
        return data_.limit(machine)[resource] - used(machine)[resource];
    }

    // The cost of the job's setups that the machine has not paid yet.
    Time unpaid_setups(Index job, Index machine) const {
        Time cost = 0;
        for (const Index setup : data_.setups[job]) {
            if (in_setup(setup, machine) == 0) cost += data_.setup_costs[setup];
        }
        return cost;
    }

    // By how much the job would raise the machine's load.
    Time added_load(Index job, Index machine) const {
        return data_.durations[job] + unpaid_setups(job, machine);
    }

    // Whether the machine holds a job of one of this job's conflict groups.
    bool has_conflict(Index job, Index machine) const {
        return std::ranges::any_of(data_.conflicts[job],
                                   [&](Index group) { return in_group(group, machine) > 0; });
    }

    // Whether the machine can take the job as well, whatever that does to its load and the moves.
    bool admits(Index job, Index machine) const {
        if (data_.count(job) > free_places(machine)) return false;
        if (!data_.distinguishes_jobs) return true;
        for (Index resource = 0; resource < data_.resources; ++resource) {
            if (data_.use(job)[resource] > unused(machine, resource)) return false;
        }
        return data_.is_eligible(job, machine) && !has_conflict(job, machine);
    }

    // Whether a machine that keeps its limits still does if `leaving` goes and `coming` comes.
    // Either may be `kNone`. The load and the moves are not looked at.
    bool admits_exchange(Index machine, Index leaving, Index coming) const {
        const auto count_of_job = [&](Index job) { return job == kNone ? 0 : data_.count(job); };
        const Index count = counts_[machine] - count_of_job(leaving) + count_of_job(coming);
        const Machine& limits = data_.machines[machine];
        if (count < limits.min_jobs || count > limits.max_jobs) return false;
        if (coming == kNone) return true;
        if (leaving == kNone) return admits(coming, machine);
        for (Index resource = 0; resource < data_.resources; ++resource) {
            const Time added = data_.use(coming)[resource] - data_.use(leaving)[resource];
            if (added > unused(machine, resource)) return false;
        }
        for (const Index group : data_.conflicts[coming]) {
            if (in_group(group, machine) == 0) continue;
            if (!std::ranges::binary_search(data_.conflicts[leaving], group)) return false;
        }
        return data_.is_eligible(coming, machine);
    }

    // Whether the machine keeps the limits on its number of jobs, its resources and the conflicts.
    bool is_feasible(Index machine) const {
        if (missing_jobs(machine) > 0 || free_places(machine) < 0) return false;
        if (clashes_[machine] != 0) return false;
        for (Index resource = 0; resource < data_.resources; ++resource) {
            if (unused(machine, resource) < 0) return false;
        }
        return true;
    }

    // The makespan, if every job is placed and every primitive is kept.
    std::optional<Time> feasible_makespan() const {
        for (Index job = 0; job < data_.jobs(); ++job) {
            if (!is_placed(job) || !data_.is_eligible(job, machine_of_[job])) return std::nullopt;
        }
        for (Index machine = 0; machine < count_of(loads_); ++machine) {
            if (!is_feasible(machine)) return std::nullopt;
        }
        if (moves_ > data_.max_moves) return std::nullopt;
        return makespan();
    }

    // Writes the machine of each job that the kernels see, and returns the makespan.
    Time write(std::span<Index> machine_of) const {
        std::ranges::copy(machine_of_, machine_of.begin());
        return makespan();
    }

private:
    // Adds the job to the machine's totals, or with a sign of -1 takes it out.
    void change(Index job, Index machine, Index sign) {
        loads_[machine] += sign * data_.durations[job];
        counts_[machine] += sign * data_.count(job);
        if (!data_.distinguishes_jobs) return;
        moves_ += sign * data_.move_cost(job, machine);
        const std::size_t row = std::size_t(machine) * data_.resources;
        for (Index resource = 0; resource < data_.resources; ++resource) {
            used_[row + resource] += sign * data_.use(job)[resource];
        }
        // The count that tells that the job is, or was, the only one of its group on the machine.
        const Index alone = sign > 0 ? 1 : 0;
        for (const Index group : data_.conflicts[job]) {
            const Index members = in_group_.add(group, machine, sign);
            if (members != alone) clashes_[machine] += sign;
        }
        for (const Index setup : data_.setups[job]) {
            const Index users = in_setup_.add(setup, machine, sign);
            if (users == alone) loads_[machine] += sign * data_.setup_costs[setup];
        }
    }

    const ProblemData& data_;
    std::vector<Index> machine_of_;  // by job
    std::vector<Index> counts_;      // by machine
    std::vector<Index> clashes_;     // by machine
    std::vector<Time> loads_;        // by machine
    std::vector<Time> used_;         // a row for each machine
    PairCounts in_group_;
    PairCounts in_setup_;
    Time moves_ = 0;
};

}  // namespace makespan
