#include "heuristics/partial.hpp"

#include <algorithm>
#include <compare>
#include <functional>
#include <queue>
#include <vector>

#include "model/machine_load.hpp"
#include "model/usage.hpp"
#include "search/params.hpp"

namespace makespan {
namespace {

// The indices of the values, that of the largest first. Equal values keep their order.
std::vector<Index> largest_first(Times values) {
    std::vector<Index> order = all_indices(count_of(values));
    std::ranges::stable_sort(order, std::greater{}, [&](Index at) { return values[at]; });
    return order;
}

// For each setup, the jobs whose dearest setup it is.
Relation find_batches(const ProblemData& data) {
    const auto cost_of = [&](Index setup) { return data.setup_costs[setup]; };
    std::vector<Index> jobs;
    std::vector<Index> dearest;
    for (Index job = 0; job < data.jobs(); ++job) {
        if (data.setups[job].empty()) continue;
        jobs.push_back(job);
        dearest.push_back(std::ranges::max(data.setups[job], {}, cost_of));
    }
    return Relation(count_of(data.setup_costs), dearest, jobs);
}

// Spreads one batch after another over the least loaded machines.
class BatchPlacer {
public:
    BatchPlacer(const ProblemData& data, Time capacity) : capacity_(capacity), usage_(data) {
        // Looking much further than a machine's share of the jobs for short ones would make a huge
        // batch take quadratic time.
        const std::size_t two_shares = 2 * data.durations.size() / data.machines.size();
        most_skipped_ = params::construction::kMostPassed + two_shares;
        for (Index machine = 0; machine < count_of(data.machines); ++machine) enqueue(machine);
    }

    // Each machine is visited at most once. The jobs that are left after that stay unplaced.
    void place(Indices batch) {
        waiting_.assign(batch.rbegin(), batch.rend());
        visited_.clear();
        while (!waiting_.empty() && !by_load_.empty()) {
            const Index machine = by_load_.top().machine;
            by_load_.pop();
            visited_.push_back(machine);
            fill(machine);
        }
        for (const Index machine : visited_) enqueue(machine);
    }

    const Usage& usage() const { return usage_; }

private:
    void enqueue(Index machine) { by_load_.push({usage_.load(machine), machine}); }

    // The machine gets the longest job left, whether or not it fits, and then those that do.
    void fill(Index machine) {
        usage_.add(waiting_.back(), machine);
        waiting_.pop_back();
        skipped_.clear();
        while (!waiting_.empty() && skipped_.size() < most_skipped_) {
            const Index job = waiting_.back();
            waiting_.pop_back();
            if (usage_.load(machine) + usage_.added_load(job, machine) <= capacity_) {
                usage_.add(job, machine);
            } else {
                skipped_.push_back(job);
            }
        }
        waiting_.insert(waiting_.end(), skipped_.rbegin(), skipped_.rend());
    }

    Time capacity_;
    Usage usage_;
    std::size_t most_skipped_;
    std::priority_queue<MachineLoad, std::vector<MachineLoad>, std::greater<>> by_load_;
    std::vector<Index> waiting_;  // the jobs of the current batch, the longest last
    std::vector<Index> visited_;  // the machines that have had some of them
    std::vector<Index> skipped_;  // those that did not fit the current machine
};

// The jobs that need setups, in an order that keeps those with the same dear setups together.
class SetupSequence {
public:
    explicit SetupSequence(const ProblemData& data)
        : data_(data), setup_at_rank_(largest_first(data.setup_costs)), ranks_(rank_setups()) {
        for (Index job = 0; job < data.jobs(); ++job) {
            if (data.setups[job].empty()) {
                other_work_ += data.durations[job];
            } else {
                jobs_.push_back(job);
            }
        }
        const auto ranks_of = [&](Index job) { return ranks_[job]; };
        std::ranges::stable_sort(jobs_, std::ranges::lexicographical_compare, ranks_of);
    }

    // Gives each machine the next run of jobs that fits. Returns whether that places them all, and
    // leaves as much room as the other jobs take.
    bool cut(Time capacity, std::span<Index> machine_of) const {
        std::vector<Index> paid_on(setup_at_rank_.size(), kNone);  // the last machine, by rank
        Time room_in_all = 0;
        std::size_t next = 0;
        for (Index machine = 0; machine < count_of(data_.machines); ++machine) {
            Time room = capacity - data_.machines[machine].initial;
            for (; next < jobs_.size(); ++next) {
                const Index job = jobs_[next];
                Time load = data_.durations[job];
                for (const Index rank : ranks_[job]) {
                    if (paid_on[rank] != machine) load += data_.setup_costs[setup_at_rank_[rank]];
                    paid_on[rank] = machine;
                }
                if (load > room) break;
                room -= load;
                machine_of[job] = machine;
            }
            room_in_all = plus(room_in_all, positive_part(room));
        }
        return next == jobs_.size() && room_in_all >= other_work_;
    }

private:
    Relation rank_setups() const {
        std::vector<Index> rank_of(setup_at_rank_.size());
        for (Index rank = 0; rank < count_of(rank_of); ++rank) rank_of[setup_at_rank_[rank]] = rank;
        std::vector<Index> jobs;
        std::vector<Index> ranks;
        for (Index job = 0; job < data_.jobs(); ++job) {
            for (const Index setup : data_.setups[job]) {
                jobs.push_back(job);
                ranks.push_back(rank_of[setup]);
            }
        }
        return Relation(data_.jobs(), jobs, ranks);
    }

    const ProblemData& data_;
    std::vector<Index> setup_at_rank_;  // the dearest first
    Relation ranks_;                    // of each job's setups
    std::vector<Index> jobs_;
    Time other_work_ = 0;  // the durations of the jobs that need no setup
};

// A job that could leave its home, with the cost of that for each unit of its duration.
struct PricedJob {
    double price;
    Index job;

    auto operator<=>(const PricedJob&) const = default;
};

}  // namespace

void place_batches(const ProblemData& data, Time capacity, std::span<Index> machine_of) {
    const Relation batches = find_batches(data);
    std::vector<Time> sizes = data.setup_costs;
    for (Index batch = 0; batch < count_of(sizes); ++batch) {
        for (const Index job : batches[batch]) sizes[batch] += data.durations[job];
    }
    BatchPlacer placer(data, capacity);
    for (const Index batch : largest_first(sizes)) placer.place(batches[batch]);
    placer.usage().write(machine_of);
}

void cut_by_setups(const ProblemData& data, Time least, std::span<Index> machine_of) {
    const SetupSequence sequence(data);
    std::ranges::fill(machine_of, kNone);

    // The capacity is doubled until it suffices, and then bisected.
    Time most = std::max<Time>(1, least);
    while (true) {
        const bool fits = sequence.cut(most, machine_of);
        if (fits || most == kForever) break;
        least = most;
        most = plus(most, most);
    }
    while (most - least > 1 + most / params::construction::kCutPrecision) {
        const Time middle = least + (most - least) / 2;
        const bool fits = sequence.cut(middle, machine_of);
        if (fits) {
            most = middle;
        } else {
            least = middle;
        }
    }
    sequence.cut(most, machine_of);
}

void keep_homes(const ProblemData& data, Time capacity, std::span<Index> machine_of) {
    for (Index job = 0; job < data.jobs(); ++job) machine_of[job] = data.best_home(job);
    Usage usage(data, machine_of);
    const auto is_surplus = [&](Index job) {
        return usage.load(machine_of[job]) - data.durations[job] >= capacity;
    };

    std::vector<PricedJob> by_price;
    for (Index job = 0; job < data.jobs(); ++job) {
        if (machine_of[job] == kNone || data.durations[job] == 0 || !is_surplus(job)) continue;
        const double price = double(data.move_cost(job, kNone)) / double(data.durations[job]);
        by_price.push_back({price, job});
    }
    std::ranges::sort(by_price);

    Time budget = data.max_moves - usage.moves();
    for (const PricedJob& priced : by_price) {
        const Time cost = std::ranges::max(data.home_costs(priced.job));
        if (!is_surplus(priced.job) || cost > budget) continue;
        budget -= cost;
        usage.remove(priced.job);
    }
    usage.write(machine_of);
}

}  // namespace makespan
