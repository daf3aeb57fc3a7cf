#include "heuristics/empty_machines.hpp"

#include <optional>
#include <vector>

#include "model/usage.hpp"
#include "search/params.hpp"

namespace makespan {
namespace {

// No machine has a minimum, or none would be empty. So any but its last job may leave.
class EmptyMachineFiller {
public:
    EmptyMachineFiller(const ProblemData& data, Time capacity, std::span<Time> held,
                       std::span<Index> machine_of)
        : data_(data),
          durations_(data.all_durations),
          capacity_(capacity),
          held_(held),
          machine_of_(machine_of),
          unloaded_(data),
          handover_(held.size()),
          scans_left_(params::construction::kScansPerJob * Work(durations_.size() + held.size())) {}

    void run() {
        std::vector<Index> spare_jobs;  // the shortest last
        for (Index job = 0; job < count_of(durations_); ++job) {
            if (is_spare(job)) spare_jobs.push_back(job);
        }
        for (Index machine = 0; machine < count_of(held_) && scans_left_ > 0; ++machine) {
            while (!spare_jobs.empty() && !is_spare(spare_jobs.back())) spare_jobs.pop_back();
            if (spare_jobs.empty()) return;
            if (held_[machine] == 0) fill(machine, spare_jobs.back());
        }
    }

private:
    struct Handover {
        Index job = kNone;
        Index taker = kNone;  // the machine that gets it
    };

    // Whether the job's machine would not be empty without it.
    bool is_spare(Index job) const { return held_[machine_of_[job]] > 1; }

    bool fits_alone(Index job, Index machine) const {
        if (!unloaded_.admits(job, machine)) return false;
        const Time start = unloaded_.load(machine) + unloaded_.unpaid_setups(job, machine);
        if (start + durations_[job] > capacity_) return false;
        return data_.move_cost(job, machine) <= data_.move_cost(job, machine_of_[job]);
    }

    void fill(Index empty, Index shortest_spare) {
        reached_.assign(1, empty);
        const std::optional<Handover> found = find_chain(empty, shortest_spare);
        // Machines that were reached in vain stay marked, as no later search gets further there.
        if (!found) return;

        --held_[machine_of_[found->job]];
        ++held_[empty];
        Handover step = *found;
        machine_of_[step.job] = step.taker;
        while (step.taker != empty) {
            step = handover_[step.taker];
            machine_of_[step.job] = step.taker;
        }
        for (const Index machine : reached_) handover_[machine] = {};
    }

    // Searches breadth first for a machine that can take a spare job. From there `handover_` leads
    // back to the empty machine.
    std::optional<Handover> find_chain(Index empty, Index shortest_spare) {
        if (fits_alone(shortest_spare, empty)) return Handover{shortest_spare, empty};
        for (std::size_t next = 0; next < reached_.size() && scans_left_ > 0; ++next) {
            const Index machine = reached_[next];
            const Index job = scan_jobs_for(machine);
            if (job != kNone) return Handover{job, machine};
        }
        return std::nullopt;
    }

    // Returns the shortest spare job that the machine can hold alone, or `kNone`. On the way it
    // reaches each machine whose only job it could hold.
    Index scan_jobs_for(Index machine) {
        for (Index job = count_of(durations_) - 1; job >= 0; --job) {
            if (unloaded_.load(machine) + durations_[job] > capacity_) break;
            --scans_left_;
            const Index owner = machine_of_[job];
            const bool is_reached = handover_[owner].taker != kNone;
            if (is_reached || !fits_alone(job, machine)) continue;
            if (is_spare(job)) return job;
            handover_[owner] = {job, machine};
            reached_.push_back(owner);
        }
        return kNone;
    }

    const ProblemData& data_;
    Times durations_;
    Time capacity_;
    std::span<Time> held_;
    std::span<Index> machine_of_;
    const Usage unloaded_;            // the machines without any job
    std::vector<Index> reached_;      // the machines of the current search, in the order found
    std::vector<Handover> handover_;  // for each of those, where its only job would go
    Work scans_left_;
};

}  // namespace

void fill_empty_machines(const ProblemData& data, Time capacity, std::span<Time> held,
                         std::span<Index> machine_of) {
    EmptyMachineFiller(data, capacity, held, machine_of).run();
}

}  // namespace makespan
