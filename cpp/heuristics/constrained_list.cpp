#include "heuristics/constrained_list.hpp"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "model/machine_load.hpp"
#include "model/usage.hpp"
#include "search/params.hpp"

namespace makespan {
namespace {

using namespace params::construction;

// A binary heap of machines, the lightest on top.
class MachineHeap {
public:
    bool empty() const { return entries_.empty(); }
    MachineLoad top() const { return entries_.front(); }

    void push(MachineLoad entry) {
        entries_.push_back(entry);
        std::ranges::push_heap(entries_, std::greater{});
    }

    void pop() {
        std::ranges::pop_heap(entries_, std::greater{});
        entries_.pop_back();
    }

    // Gives the top a larger load, at half the cost of a pop and a push.
    void raise_top(Time load) {
        const MachineLoad entry{load, top().machine};
        std::size_t at = 0;
        for (std::size_t child = 1; child < entries_.size(); child = 2 * at + 1) {
            const bool has_sibling = child + 1 < entries_.size();
            const bool sibling_is_lighter = has_sibling && entries_[child + 1] < entries_[child];
            child += sibling_is_lighter;  // with no branch to mispredict
            if (entry < entries_[child]) break;
            entries_[at] = entries_[child];
            at = child;
        }
        entries_[at] = entry;
    }

private:
    std::vector<MachineLoad> entries_;
};

class ConstrainedList {
public:
    explicit ConstrainedList(const ProblemData& data)
        : data_(data), usage_(data), refusals_(data.machines.size()) {
        for (Index job = 0; job < data.jobs(); ++job) spare_jobs_ += data.count(job);
        for (const Machine& machine : data.machines) spare_jobs_ -= machine.min_jobs;
        scans_left_ = kScansPerJob * (Work(data.jobs()) + Work(data.machines.size()));
    }

    std::optional<Time> run(std::span<Index> machine_of) {
        for (Index job = 0; job < data_.jobs(); ++job) {
            const Index given = machine_of[job];
            if (given >= 0 && takes(given, job)) place(job, given);
        }
        for (Index machine = 0; machine < count_of(data_.machines); ++machine) {
            heap_.push({usage_.load(machine), machine});
        }
        for (Index job = 0; job < data_.jobs(); ++job) {
            if (!usage_.is_placed(job)) place(job, choose_machine(job));
        }
        usage_.write(machine_of);
        return usage_.feasible_makespan();
    }

private:
    // Whether the machine can take so many jobs, and leave enough for the others' minimums.
    bool has_place(Index machine, Index count) const {
        if (count > usage_.free_places(machine)) return false;
        return count - usage_.missing_jobs(machine) <= spare_jobs_;
    }

    bool takes(Index machine, Index job) const {
        return has_place(machine, data_.count(job)) && usage_.admits(job, machine);
    }

    void place(Index job, Index machine) {
        const Time beyond_minimum = positive_part(data_.count(job) - usage_.missing_jobs(machine));
        spare_jobs_ = positive_part(spare_jobs_ - beyond_minimum);
        usage_.add(job, machine);
    }

    Index choose_machine(Index job) {
        if (!data_.eligible[job].empty()) return lightest_eligible(job);
        const Index machine = lightest_taker(job);
        if (machine != kNone) return machine;
        return next_in_rotation(job);
    }

    // A machine that refuses the job is chosen only if all do.
    Index lightest_eligible(Index job) const {
        return std::ranges::min(data_.eligible[job], {}, [&](Index machine) {
            const bool refuses = !takes(machine, job);
            const Time start = usage_.load(machine) + usage_.unpaid_setups(job, machine);
            return std::pair(refuses, start);
        });
    }

    // The lightest machine that takes the job, or `kNone` if none of the first few does.
    Index lightest_taker(Index job) {
        Index found = kNone;
        while (found == kNone && !heap_.empty() && count_of(passed_) < kMostPassed) {
            const auto [listed_load, machine] = heap_.top();
            if (listed_load < usage_.load(machine)) {
                heap_.raise_top(usage_.load(machine));
            } else if (takes(machine, job)) {
                found = machine;
                refusals_[machine] = 0;
            } else {
                pass_over_top();
            }
        }
        while (!passed_.empty()) {
            heap_.push(passed_.back());
            passed_.pop_back();
        }
        return found;
    }

    // A machine that is full, or that keeps refusing jobs, leaves the heap for good.
    void pass_over_top() {
        const MachineLoad top = heap_.top();
        heap_.pop();
        if (data_.resources > 0) ++refusals_[top.machine];
        const bool may_return =
            has_place(top.machine, 1) && refusals_[top.machine] <= kMostRefusals;
        if (may_return) passed_.push_back(top);
    }

    // The next machine in rotation that takes the job. Failing that, simply the next.
    Index next_in_rotation(Index job) {
        const Index machines = count_of(data_.machines);
        for (Index tried = 0; tried <= machines; ++tried) {
            ++cursor_;
            if (cursor_ == machines) cursor_ = 0;
            if (takes(cursor_, job)) break;
            --scans_left_;
            if (scans_left_ < 0) break;
        }
        return cursor_;
    }

    const ProblemData& data_;
    Usage usage_;
    Time spare_jobs_ = 0;  // the jobs to come that no machine's minimum is waiting for
    MachineHeap heap_;     // its loads are brought up to date only when they come to the top
    std::vector<MachineLoad> passed_;  // the machines that have refused the current job
    std::vector<Index> refusals_;      // since each machine last took a job
    Index cursor_ = 0;                 // the machine where the rotation stands
    Work scans_left_ = 0;              // the machines that it may still try in vain
};

}  // namespace

std::optional<Time> constrained_list_schedule(const ProblemData& data,
                                              std::span<Index> machine_of) {
    return ConstrainedList(data).run(machine_of);
}

}  // namespace makespan
