#include "search/branch_and_bound.hpp"

#include <algorithm>

#include "search/params.hpp"
#include "search/symmetry.hpp"

namespace makespan {

BranchAndBound::BranchAndBound(const ProblemData& data, Times capacities, Indices most_above)
    : data_(data),
      machines_(count_of(data.machines)),
      tiers_(machines_, capacities, most_above),
      usage_(data),
      move_bound_(data),
      class_of_(first_equal_jobs(data)),
      type_of_(first_equal_machines(data, capacities)),
      waiting_use_(data.resources),
      placed_with_setup_(data.setup_costs.size()),
      takeable_(machines_),
      is_excluded_(data.jobs(), machines_, 0) {
    const Index head = data.jobs();
    for (Index job = 0; job <= head; ++job) {
        next_.push_back(job == head ? 0 : job + 1);
        previous_.push_back(job == 0 ? head : job - 1);
    }
    // Each job is first counted as placed, and then taken back.
    for (Index job = 0; job < data.jobs(); ++job) {
        for (const Index setup : data.setups[job]) ++placed_with_setup_[setup];
    }
    for (Index job = 0; job < data.jobs(); ++job) count_as_waiting(job, +1);
}

Outcome BranchAndBound::run(Work work) {
    const Work end = spent_ + work;
    const Work work_per_machine = 15 + 2 * data_.resources + 2 * tiers_.size();
    while (outcome_ == Outcome::kRunning && spent_ <= end) {
        spent_ += 40 + machines_ * work_per_machine;
        if (descending_) {
            open_node();
        } else {
            branch();
        }
    }
    return outcome_;
}

// Chooses the job to branch on, unless the last placement has failed or completed a solution.
void BranchAndBound::open_node() {
    Index job = kNone;
    bool is_alive = tiers_.update(usage_);
    if (is_alive) is_alive = look_ahead(job);
    if (is_alive && !data_.homes.empty()) spent_ += 6 * Work(data_.jobs());  // the move bound's
    if (!is_alive || !may_fit()) {
        backtrack();
        return;
    }
    if (job == kNone) {
        assert(usage_.feasible_makespan());
        outcome_ = Outcome::kFound;
        return;
    }
    nodes_.push_back({job, exclusions_.size()});
    next_[previous_[job]] = next_[job];
    previous_[next_[job]] = previous_[job];
    descending_ = false;
}

// Tests the longest waiting jobs, and on a small problem all of them, on every machine. Returns
// false if one fits nowhere, and otherwise sets `hardest_job` to the one with the fewest machines.
//
// A job that does not fit a machine now never will below this node: ceilings only fall, and whoever
// pays one of its setups raises the load by as much as the job saves.
bool BranchAndBound::look_ahead(Index& hardest_job) {
    const Index window = std::max(1, params::branch_and_bound::kLookAheadPairs / machines_);
    const bool sees_all = waiting_jobs_ <= window;
    std::ranges::fill(takeable_, sees_all ? 0 : kForever);

    Index fewest = machines_ + 1;
    Index job = next_.back();
    for (Index seen = 0; seen < std::min(window, waiting_jobs_); ++seen) {
        const Index options = count_options(job);
        if (options == 0) return false;
        if (options < fewest) {
            hardest_job = job;
            fewest = options;
        }
        job = next_[job];
    }
    return true;
}

// The number of machines that the job fits. It is added to what each of those could take.
Index BranchAndBound::count_options(Index job) {
    Index options = 0;
    for (Index machine = 0; machine < machines_; ++machine) {
        if (!fits(job, machine)) continue;
        ++options;
        takeable_[machine] = plus(takeable_[machine], usage_.added_load(job, machine));
    }
    spent_ += 12 * Work(machines_);
    return options;
}

// Tries the top node's job on its next machine, or closes the node.
void BranchAndBound::branch() {
    const Index job = nodes_.back().job;
    tiers_.update(usage_);  // which kept to them when the node was opened
    const Index machine = best_machine(job);
    if (machine == kNone) {
        close_node();
        backtrack();
    } else {
        place(job, machine);
        descending_ = true;
    }
}

// The machines where the job has failed are excluded, so this is the best of the others.
Index BranchAndBound::best_machine(Index job) const {
    Index best = kNone;
    Preference least;
    for (Index machine = 0; machine < machines_; ++machine) {
        if (!fits(job, machine)) continue;
        const Preference own{
            .move_cost = data_.move_cost(job, machine),
            .unpaid_setups = usage_.unpaid_setups(job, machine),
            .overload = usage_.load(machine) - tiers_.capacity(0, machine),
        };
        if (best == kNone || own < least) {
            best = machine;
            least = own;
        }
    }
    return best;
}

// Drops the top node with its exclusions, and puts its job back in the ring.
void BranchAndBound::close_node() {
    const Node node = nodes_.back();
    nodes_.pop_back();
    while (exclusions_.size() > node.exclusions) {
        const auto [job_class, machine] = exclusions_.back();
        exclusions_.pop_back();
        is_excluded_.add(job_class, machine, -1);
    }
    next_[previous_[node.job]] = node.job;
    previous_[next_[node.job]] = node.job;
}

// The last placement has failed.
void BranchAndBound::backtrack() {
    descending_ = false;
    if (nodes_.empty()) {
        outcome_ = Outcome::kExhausted;
        return;
    }
    const Index job = nodes_.back().job;
    const Index machine = usage_.machine_of(job);
    unplace(job);
    exclude(job, machine);
    if (usage_.count(machine) != 0) return;
    for (Index other = 0; other < machines_; ++other) {
        if (type_of_[other] == type_of_[machine] && usage_.count(other) == 0) exclude(job, other);
    }
}

// Keeps the job, and every job that equals it, off the machine until the top node is closed.
void BranchAndBound::exclude(Index job, Index machine) {
    const Index job_class = class_of_[job];
    if (is_excluded_.get(job_class, machine) > 0) return;
    is_excluded_.add(job_class, machine, 1);
    exclusions_.push_back({job_class, machine});
}

void BranchAndBound::place(Index job, Index machine) {
    usage_.add(job, machine);
    count_as_waiting(job, -1);
}

void BranchAndBound::unplace(Index job) {
    usage_.remove(job);
    count_as_waiting(job, +1);
}

// Adds the job to the totals of the waiting jobs, or with a sign of -1 takes it out.
void BranchAndBound::count_as_waiting(Index job, Index sign) {
    waiting_jobs_ += sign;
    waiting_count_ += sign * data_.count(job);
    waiting_work_ += sign * data_.durations[job];
    for (Index resource = 0; resource < data_.resources; ++resource) {
        waiting_use_[resource] += sign * data_.use(job)[resource];
    }
    // The count that tells that the job was, or is, the only placed one to need a setup.
    const Index alone = sign > 0 ? 0 : 1;
    for (const Index setup : data_.setups[job]) {
        placed_with_setup_[setup] -= sign;
        if (placed_with_setup_[setup] == alone) waiting_work_ += sign * data_.setup_costs[setup];
    }
}

// The cheapest tests come first.
bool BranchAndBound::fits(Index job, Index machine) const {
    const Time room_after =
        tiers_.ceilings()[machine] - usage_.load(machine) - data_.durations[job];
    if (room_after < 0) return false;
    if (is_excluded_.get(class_of_[job], machine) != 0) return false;
    if (!usage_.admits(job, machine)) return false;
    if (usage_.unpaid_setups(job, machine) > room_after) return false;
    return data_.move_cost(job, machine) <= data_.max_moves - usage_.moves();
}

// False if the machines together cannot take the waiting jobs.
bool BranchAndBound::may_fit() const {
    if (!has_time() || !has_places() || !has_resources()) return false;
    if (data_.max_moves == kForever) return true;
    return move_bound_.least_moves(usage_, tiers_.ceilings()) <= data_.max_moves;
}

bool BranchAndBound::has_time() const {
    Time usable = 0;
    for (Index machine = 0; machine < machines_; ++machine) {
        const Time room = tiers_.ceilings()[machine] - usage_.load(machine);
        usable = plus(usable, std::min(room, takeable_[machine]));
    }
    return waiting_work_ <= usable && waiting_work_ <= tiers_.most_room(usage_);
}

// Whether the waiting jobs are enough for the machines' minimums, and within their maximums.
bool BranchAndBound::has_places() const {
    Time missing = 0;
    Time places = 0;
    for (Index machine = 0; machine < machines_; ++machine) {
        missing += usage_.missing_jobs(machine);
        places += usage_.free_places(machine);
    }
    return missing <= waiting_count_ && waiting_count_ <= places;
}

bool BranchAndBound::has_resources() const {
    for (Index resource = 0; resource < data_.resources; ++resource) {
        Time unused = 0;
        for (Index machine = 0; machine < machines_; ++machine) {
            unused = plus(unused, usage_.unused(machine, resource));
        }
        if (unused < waiting_use_[resource]) return false;
    }
    return true;
}

}  // namespace makespan
