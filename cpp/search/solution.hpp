// A solution as the local searches keep it: each machine's jobs, longest first, with its totals.
#pragma once

#include <algorithm>
#include <vector>

#include "model/usage.hpp"

namespace makespan {

class Solution {
public:
    Solution(const ProblemData& data, Indices machine_of)
        : data_(data), usage_(data, machine_of), jobs_(data.machines.size()) {
        assert(data.is_sorted());
        for (Index machine = 0; machine < machines(); ++machine) {
            const Index most_jobs = std::min(usage_.count(machine), data.jobs());
            if (most_jobs > 0) jobs_[machine].reserve(most_jobs + kSparePlaces);
        }
        for (Index job = 0; job < data.jobs(); ++job) jobs_[machine_of[job]].push_back(job);
    }

    Index machines() const { return count_of(jobs_); }
    const std::vector<Index>& jobs(Index machine) const { return jobs_[machine]; }
    const Usage& usage() const { return usage_; }
    Time load(Index machine) const { return usage_.load(machine); }

    // Whether both machines keep their limits when `count` jobs, net, go from one to the other.
    bool allows(Index from, Index to, Index count) const {
        if (count == 0 || !data_.has_cardinality) return true;
        return may_change_count(from, -count) && may_change_count(to, count);
    }

    // Each of `moved`, which are on machine `a` or `b`, goes to the other one.
    void exchange(Index a, Index b, Indices moved) {
        for (const Index job : moved) {
            const Index from = usage_.machine_of(job);
            const Index to = from == a ? b : a;
            assert(from == a || from == b);
            jobs_[from].erase(std::ranges::lower_bound(jobs_[from], job));
            jobs_[to].insert(std::ranges::lower_bound(jobs_[to], job), job);
            usage_.remove(job);
            usage_.add(job, to);
        }
    }

private:
    // So many places more save most machines from growing their list.
    static constexpr Index kSparePlaces = 2;

    bool may_change_count(Index machine, Index change) const {
        const Machine& limits = data_.machines[machine];
        const Index count = usage_.count(machine) + change;
        return limits.min_jobs <= count && count <= limits.max_jobs;
    }

    const ProblemData& data_;
    Usage usage_;
    std::vector<std::vector<Index>> jobs_;  // by machine, rising, which is longest first
};

}  // namespace makespan
