// One machine that a search fills and empties like a stack, under the primitives of a packing:
// the job limit, resources, conflicts and setups. It has the limits of the data's first machine.
//
// What fits on it still does when a job is taken off.
#pragma once

#include <vector>

#include "model/conflict_graph.hpp"
#include "model/problem_data.hpp"

namespace makespan {

class OpenMachine {
public:
    OpenMachine(const ProblemData& data, const ConflictGraph& graph, Time capacity)
        : data_(data),
          graph_(graph),
          room_(capacity),
          places_(data.machines[0].max_jobs),
          unused_(data.limit(0).begin(), data.limit(0).end()),
          users_(data.setup_costs.size()) {}

    Indices jobs() const { return jobs_; }
    Time room() const { return room_; }  // after the jobs and their setups
    Index places() const { return places_; }
    Time unused(Index resource) const { return unused_[resource]; }
    bool has_paid(Index setup) const { return users_[setup] > 0; }

    // Whether a job that is not on the machine could be added.
    bool fits(Index job) const {
        Time load = data_.durations[job];
        if (load > room_ || data_.count(job) > places_) return false;
        for (const Index setup : data_.setups[job]) {
            if (!has_paid(setup)) load += data_.setup_costs[setup];
        }
        if (load > room_) return false;
        for (Index resource = 0; resource < data_.resources; ++resource) {
            if (data_.use(job)[resource] > unused_[resource]) return false;
        }
        if (graph_.empty()) return true;
        for (const Index other : jobs_) {
            if (graph_.has_edge(job, other)) return false;
        }
        return true;
    }

    void push(Index job) {
        jobs_.push_back(job);
        change(job, +1);
    }

    void pop() {
        change(jobs_.back(), -1);
        jobs_.pop_back();
    }

    void clear() {
        while (!jobs_.empty()) pop();
    }

private:
    // Adds the job to the totals, or with a sign of -1 takes it out.
    void change(Index job, Index sign) {
        room_ -= sign * data_.durations[job];
        places_ -= sign * data_.count(job);
        for (Index resource = 0; resource < data_.resources; ++resource) {
            unused_[resource] -= sign * data_.use(job)[resource];
        }
        const Index alone = sign > 0 ? 1 : 0;  // the users, if the job is or was the only one
        for (const Index setup : data_.setups[job]) {
            users_[setup] += sign;
            if (users_[setup] == alone) room_ -= sign * data_.setup_costs[setup];
        }
    }

    const ProblemData& data_;
    const ConflictGraph& graph_;
    std::vector<Index> jobs_;
    Time room_;
    Index places_;
    std::vector<Time> unused_;  // by resource
    std::vector<Index> users_;  // by setup
};

}  // namespace makespan
