// A plan as the local searches keep it: each machine's jobs, longest first.
#pragma once

#include "search/shop.hpp"

namespace makespan {

class Layout {
public:
    Layout(const Shop& shop, std::span<const Index> machine_of)
        : shop_(shop), jobs_(shop.machines.size()), loads_(jobs_.size()), held_(jobs_.size()) {
        for (Index job = 0; job < shop.jobs(); ++job) held_[machine_of[job]] += shop.count(job);
        for (Index i = 0; i < machines(); ++i) {
            jobs_[i].reserve(std::min(held_[i], shop.jobs()));
            loads_[i] = shop.machines[i].initial;
        }
        for (Index job = 0; job < shop.jobs(); ++job) {
            jobs_[machine_of[job]].push_back(job);
            loads_[machine_of[job]] += shop.durations[job];
        }
    }

    Index machines() const { return count_of(jobs_); }
    const std::vector<Index>& jobs(Index machine) const { return jobs_[machine]; }
    Time load(Index machine) const { return loads_[machine]; }
    Time makespan() const { return std::ranges::max(loads_); }

    // Whether both machines keep their limits when `count` jobs, net, go from one to the other.
    bool allows(Index from, Index to, Index count) const {
        return count == 0 || !shop_.counted || (holds(from, -count) && holds(to, count));
    }

    // Each of `crossing`, which are on machine `a` or `b`, goes to the other one.
    void exchange(Index a, Index b, std::span<const Index> crossing) {
        for (const Index job : crossing) {
            const bool on_a = std::ranges::binary_search(jobs_[a], job);
            const Index from = on_a ? a : b, to = on_a ? b : a;
            jobs_[from].erase(std::ranges::lower_bound(jobs_[from], job));
            jobs_[to].insert(std::ranges::lower_bound(jobs_[to], job), job);
            loads_[from] -= shop_.durations[job], loads_[to] += shop_.durations[job];
            held_[from] -= shop_.count(job), held_[to] += shop_.count(job);
        }
    }

    // Writes the machine of each job that the shop knows, and returns the makespan.
    Time write(std::span<Index> machine_of) const {
        for (Index i = 0; i < machines(); ++i) {
            for (const Index job : jobs_[i]) machine_of[job] = i;
        }
        return makespan();
    }

private:
    bool holds(Index machine, Index more) const {
        const Machine& limits = shop_.machines[machine];
        return held_[machine] + more >= limits.fewest && held_[machine] + more <= limits.most;
    }

    const Shop& shop_;
    std::vector<std::vector<Index>> jobs_;
    std::vector<Time> loads_;
    std::vector<Index> held_;
};

}  // namespace makespan
