#include "search/rearrangement.hpp"

#include <algorithm>

#include "model/sorting.hpp"
#include "search/params.hpp"

namespace makespan {

using namespace params::rearrangement;

Rearrangement::Rearrangement(const ProblemData& data, Indices machine_of, Key seed)
    : data_(data),
      random_(seed),
      part_of_(data.jobs()),
      parts_(2 * data.machines.size()),
      lengths_(parts_.size()),
      sorted_(parts_.size()),
      order_(parts_.size()),
      jobs_(data.machines.size()),
      countdown_(data.machines.size()) {
    assert(!data.distinguishes_jobs && !data.has_cardinality);
    for (Index machine = 0; machine < count_of(jobs_); ++machine) {
        parts_[rest_of(machine)].machine = machine;
        parts_[single_of(machine)].machine = machine;
    }
    for (Index job = 0; job < data.jobs(); ++job) {
        part_of_[job] = rest_of(machine_of[job]);
        ++jobs_[machine_of[job]];
    }
}

Outcome Rearrangement::run(Time goal, Work work) {
    const Work end = spent_ + work;
    while (makespan_ > goal) {
        if (idle_rounds_ >= kIdleRounds) return Outcome::kExhausted;
        if (spent_ > end) return Outcome::kRunning;
        split();
        join();
        note_progress(goal);
        spent_ += 500 + 4 * Work(data_.jobs()) + 15 * Work(parts_.size());
    }
    return Outcome::kFound;
}

void Rearrangement::note_progress(Time goal) {
    const Time gained = milestone_ - makespan_;
    const Time gap = makespan_ - goal;
    if (gained > gap / kProgressOneIn) {
        milestone_ = makespan_;
        idle_rounds_ = 0;
    } else {
        ++idle_rounds_;
    }
}

void Rearrangement::split() {
    for (Index machine = 0; machine < count_of(jobs_); ++machine) {
        countdown_[machine] = random_.below(jobs_[machine]);
    }
    std::ranges::fill(lengths_, 0);
    for (Index job = 0; job < data_.jobs(); ++job) {
        const Index machine = parts_[part_of_[job]].machine;
        const bool is_drawn = countdown_[machine] == 0;
        --countdown_[machine];
        const Index part = rest_of(machine) + Index(is_drawn);  // with no branch to mispredict
        part_of_[job] = part;
        lengths_[part] += data_.durations[job];
    }
    for (Index machine = 0; machine < count_of(jobs_); ++machine) {
        const Index drawn = std::min(1, jobs_[machine]);
        parts_[single_of(machine)].jobs = drawn;
        parts_[rest_of(machine)].jobs = jobs_[machine] - drawn;
    }
}

// Machine i gets the i-th longest part and the i-th shortest.
void Rearrangement::join() {
    sort_descending(lengths_, sorted_, order_);
    Time largest = 0;
    for (Index machine = 0; machine < count_of(jobs_); ++machine) {
        const Index opposite = count_of(order_) - 1 - machine;
        Part& longer = parts_[order_[machine]];
        Part& shorter = parts_[order_[opposite]];
        longer.machine = machine;
        shorter.machine = machine;
        jobs_[machine] = longer.jobs + shorter.jobs;
        largest = std::max(largest, sorted_[machine] + sorted_[opposite]);
    }
    assert(largest <= makespan_);
    makespan_ = largest;
}

Time Rearrangement::write(std::span<Index> machine_of) const {
    assert(spent_ > 0);
    for (Index job = 0; job < data_.jobs(); ++job) machine_of[job] = parts_[part_of_[job]].machine;
    return makespan_;
}

}  // namespace makespan
