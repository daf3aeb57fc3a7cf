#include "cycles/first_placement.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

FirstPlacement::FirstPlacement(const ProblemData& data, Placement& placement, const Costs& costs,
                               Random& random, bool keeps_whole)
    : data_(data),
      placement_(placement),
      usage_(placement.usage()),
      costs_(costs),
      random_(random),
      keeps_whole_(keeps_whole),
      bundler_(data),
      batch_of_(data.jobs(), kNone),
      votes_(count_of(data.setup_costs), placement.machines(), data.setups.size()),
      untied_(data.setup_costs.size()),
      favourites_(data.setup_costs.size(), kNone) {
    if (!data.setups.empty()) {
        measure_rooms();
        find_batches();
        count_votes();
    } else if (!data.homes.empty()) {
        fill_homes();
    }
    order_jobs();
    const bool has_few_machines = placement.machines() <= tuning::kFewMachines;
    if (has_few_machines && data.setups.empty() && !data.conflicts.empty()) follow_conflicts();
}

// Each job goes home if it is admitted there, the dearest to move first. So no job loses its home
// to one that must move in any case.
void FirstPlacement::fill_homes() {
    std::vector<std::pair<Time, Index>> by_cost;
    for (Index job = 0; job < data_.jobs(); ++job) {
        if (usage_.is_placed(job)) continue;
        const Indices eligible = data_.eligible[job];
        if (eligible.size() == 1) {
            placement_.add(job, eligible.front());
        } else if (!data_.homes[job].empty()) {
            const Time at_home = data_.move_cost(job, data_.best_home(job));
            by_cost.emplace_back(at_home - data_.move_cost(job, kNone), job);
        }
    }
    std::ranges::sort(by_cost);
    for (const auto& [cost, job] : by_cost) {
        const Index home = data_.best_home(job);
        if (usage_.admits(job, home)) placement_.add(job, home);
    }
}

// Cutting makes about every other machine pay one setup more.
void FirstPlacement::measure_rooms() {
    for (Index job = 0; job < data_.jobs(); ++job) {
        for (const Index setup : data_.setups[job]) mean_setup_ += double(data_.setup_costs[setup]);
    }
    mean_setup_ /= double(data_.setups.size());
    full_ = costs_.mean_finish() + mean_setup_ / 2;
    for (Index machine = 0; machine < placement_.machines(); ++machine) {
        largest_room_ = std::max(largest_room_, room(machine));
        by_room_.emplace(room(machine), machine);
    }
}

bool FirstPlacement::is_tied(Index job) const {
    return !data_.eligible[job].empty() || !data_.homes[job].empty();
}

// Whether few jobs of its batch share its home. Such a job comes after the others, when it is known
// which of the batch's machines have room.
bool FirstPlacement::is_stray(Index job) const {
    if (data_.homes[job].empty()) return false;
    return std::ranges::any_of(data_.setups[job], [&](Index setup) {
        const Index most = votes_.get(setup, favourites_[setup]);
        return votes_.get(setup, data_.best_home(job)) * tuning::kStrayOneIn < most;
    });
}

// Setups that share a job are linked. The jobs of linked setups are one batch if that is no more
// than a machine's load. Otherwise a job goes with its dearest setup.
void FirstPlacement::find_batches() {
    std::vector<Index> leader = all_indices(count_of(data_.setup_costs));
    const auto find_leader = [&](Index setup) {
        while (leader[setup] != setup) {
            leader[setup] = leader[leader[setup]];
            setup = leader[setup];
        }
        return setup;
    };
    for (Index job = 0; job < data_.jobs(); ++job) {
        for (const Index setup : data_.setups[job]) {
            const Index first = find_leader(data_.setups[job].front());
            leader[find_leader(setup)] = first;
        }
    }
    std::vector<Time> linked_loads(leader.size());
    for (Index setup = 0; setup < count_of(leader); ++setup) {
        linked_loads[find_leader(setup)] += data_.setup_costs[setup];
    }
    for (Index job = 0; job < data_.jobs(); ++job) {
        if (data_.setups[job].empty()) continue;
        linked_loads[find_leader(data_.setups[job].front())] += data_.durations[job];
    }
    const auto cost_of = [&](Index setup) { return data_.setup_costs[setup]; };
    std::vector<Index> jobs;
    std::vector<Index> batches;
    for (Index job = 0; job < data_.jobs(); ++job) {
        if (data_.setups[job].empty()) continue;
        const Index dearest = std::ranges::max(data_.setups[job], {}, cost_of);
        const Index linked = find_leader(dearest);
        batch_of_[job] = double(linked_loads[linked]) <= largest_room_ ? linked : dearest;
        jobs.push_back(job);
        batches.push_back(batch_of_[job]);
    }
    members_ = Relation(count_of(leader), batches, jobs);
}

void FirstPlacement::order_jobs() {
    std::vector<Time> sizes = data_.setup_costs;
    std::vector<bool> has_tied_job(sizes.size());
    for (Index job = 0; job < data_.jobs(); ++job) {
        if (!usage_.is_placed(job)) order_.push_back(job);
        if (batch_of_[job] == kNone) continue;
        sizes[batch_of_[job]] += data_.durations[job];
        if (is_tied(job)) has_tied_job[batch_of_[job]] = true;
    }

    enum Stage { kPinned, kTied, kStray, kInTiedBatch, kInBatch, kFree };
    // The stage; the batch's size or the job's conflict groups, negated; the batch; the job.
    using Rank = std::tuple<Stage, Time, Index, Index>;
    std::vector<Rank> ranks;
    ranks.reserve(order_.size());
    for (const Index job : order_) {
        const Index batch = batch_of_[job];
        const Time groups = count_of(data_.conflicts[job]);
        if (data_.eligible[job].size() == 1) {
            ranks.emplace_back(kPinned, 0, kNone, job);
        } else if (is_tied(job)) {
            ranks.emplace_back(is_stray(job) ? kStray : kTied, -groups, kNone, job);
        } else if (batch != kNone) {
            ranks.emplace_back(has_tied_job[batch] ? kInTiedBatch : kInBatch, -sizes[batch], batch,
                               job);
        } else {
            ranks.emplace_back(kFree, -groups, kNone, job);
        }
    }
    if (!std::ranges::is_sorted(ranks)) std::ranges::sort(ranks);
    for (std::size_t at = 0; at < ranks.size(); ++at) order_[at] = std::get<3>(ranks[at]);
}

// Among few machines, two jobs that are placed far apart in the conflict graph may leave none for
// a job between them. So the jobs are put in breadth-first order, behind the pinned ones.
void FirstPlacement::follow_conflicts() {
    const Relation members = data_.conflicts.transposed(data_.conflict_groups);
    std::vector<bool> is_listed(data_.jobs());
    std::vector<bool> is_visited(data_.conflict_groups);
    std::vector<Index> listed;
    const auto list = [&](Index job) {
        if (!is_listed[job] && !usage_.is_placed(job)) listed.push_back(job);
        is_listed[job] = true;
    };
    std::size_t next = 0;
    for (const Index job : order_) {
        const bool is_pinned = data_.eligible[job].size() == 1;
        for (; !is_pinned && next < listed.size(); ++next) {
            for (const Index group : data_.conflicts[listed[next]]) {
                if (is_visited[group]) continue;
                is_visited[group] = true;
                for (const Index member : members[group]) list(member);
            }
        }
        list(job);
    }
    order_ = listed;
}

void FirstPlacement::count_votes() {
    for (Index job = 0; job < data_.jobs(); ++job) {
        const Indices eligible = data_.eligible[job];
        const bool is_narrow = !eligible.empty() && count_of(eligible) <= tuning::kMostEligible;
        const Indices machines = is_narrow ? eligible : data_.homes[job];
        for (const Index setup : data_.setups[job]) {
            if (machines.empty()) ++untied_[setup];
            for (const Index machine : machines) {
                const Index votes = votes_.add(setup, machine, 1);
                Index& favourite = favourites_[setup];
                if (favourite == kNone || votes > votes_.get(setup, favourite)) favourite = machine;
            }
        }
    }
}

void FirstPlacement::step(Work& spent) {
    const Index job = order_[next_];
    if (batch_of_[job] != kNone && !is_tied(job)) {
        place_batch(spent);
    } else {
        place_job(job, spent);
        ++next_;
    }
}

void FirstPlacement::place_job(Index job, Work& spent) {
    bundle_.jobs.assign(1, job);
    bundler_.add_up(bundle_);
    neighbours_.clear();
    const Index machines = placement_.machines();
    const Index first = random_.below(machines);
    for (Index k = 0; k < std::min(machines, tuning::kNeighbours); ++k) {
        neighbours_.push_back((first + k) % machines);
    }
    for (const Index setup : data_.setups[job]) {
        if (favourites_[setup] != kNone) neighbours_.push_back(favourites_[setup]);
    }
    const Indices candidates = placement_.candidates(bundle_, neighbours_, random_, spent);
    bundle_.setups.clear();  // they are weighed by their votes instead
    const Index machine = std::ranges::min(candidates, {}, [&](Index candidate) {
        return costs_.of_adding(bundle_, candidate) + unshared_setups(job, candidate);
    });
    placement_.add(job, machine);
    spent += 200 + Work(candidates.size()) * (50 + bundle_.lookup_work());
}

// The job's share of its setups on this machine, if all jobs that could come there did. A setup
// that is paid there already counts half. A cheap one counts as a mean one, since jobs that stray
// for its sake would take the places of others.
double FirstPlacement::unshared_setups(Index job, Index machine) const {
    double cost = 0;
    for (const Index setup : data_.setups[job]) {
        const Index sharers = std::max(1, untied_[setup] + votes_.get(setup, machine));
        const double share = std::max(mean_setup_, double(data_.setup_costs[setup])) / sharers;
        cost += usage_.in_setup(setup, machine) > 0 ? share / 2 : share;
    }
    return cost / costs_.mean_finish();
}

// A batch goes first to the machines that have its setup, and then to those with the most room.
void FirstPlacement::place_batch(Work& spent) {
    const Index batch = batch_of_[order_[next_]];
    waiting_.clear();
    for (; next_ < order_.size() && batch_of_[order_[next_]] == batch; ++next_) {
        waiting_.push_back(order_[next_]);
    }
    // In a random order, each piece has its share of the short jobs and of every resource.
    for (Index left = count_of(waiting_); left > 1; --left) {
        std::swap(waiting_[left - 1], waiting_[random_.below(left)]);
    }
    spent += 150 * Work(waiting_.size());

    std::vector<Index> machines;
    for (const Index job : members_[batch]) {
        if (usage_.is_placed(job)) machines.push_back(usage_.machine_of(job));
    }
    std::ranges::sort(machines);
    machines.erase(std::unique(machines.begin(), machines.end()), machines.end());
    if (keeps_whole_ && machines.empty() && fits_one_machine()) {
        const Index partner = find_partner(spent);
        if (partner != kNone) machines.push_back(partner);
    }
    const std::size_t paying = machines.size();
    for (std::size_t visited = 0; !waiting_.empty(); ++visited) {
        if (visited >= paying) {
            if (by_room_.empty()) break;
            machines.push_back(take_roomiest());
        }
        const Index machine = machines[visited];
        const std::size_t before = waiting_.size();
        if (keeps_whole_ && paying <= 1 && fits_one_machine()) {
            for (const Index job : waiting_) placement_.add(job, machine);
            waiting_.clear();
        } else {
            fill(machine, spent);
        }
        if (visited >= paying && waiting_.size() == before) break;
    }
    for (const Index job : waiting_) place_job(job, spent);
    for (std::size_t at = paying; at < machines.size(); ++at) {
        by_room_.emplace(room(machines[at]), machines[at]);
    }
}

// Gives the machine the waiting jobs that it has room for. It stops looking after many refusals.
void FirstPlacement::fill(Index machine, Work& spent) {
    Index refusals = 0;
    for (Index at = count_of(waiting_) - 1; at >= 0 && refusals < tuning::kMostScanned; --at) {
        const Index job = waiting_[at];
        spent += 30;
        const bool fits = double(usage_.added_load(job, machine)) <= room(machine);
        if ((fits || placement_.jobs(machine).empty()) && usage_.admits(job, machine)) {
            placement_.add(job, machine);
            waiting_[at] = waiting_.back();
            waiting_.pop_back();
        } else {
            ++refusals;
        }
    }
}

// Whether the waiting jobs fit the largest empty machine, and have no conflict among themselves.
bool FirstPlacement::fits_one_machine() {
    double load = double(data_.setup_costs[batch_of_[waiting_.front()]]);
    for (const Index job : waiting_) {
        load += double(data_.durations[job]);
        if (load > largest_room_) return false;
    }
    bundle_.jobs = waiting_;
    bundler_.add_up(bundle_);
    return std::ranges::all_of(bundle_.groups, [](Share group) { return group.amount == 1; });
}

// A batch that is in many large conflict groups can share a machine with few others. This finds
// such a machine for the current bundle, so that the empty ones are saved for those that have none.
Index FirstPlacement::find_partner(Work& spent) {
    const auto is_large = [&](Share group) { return placement_.is_large(group.of); };
    if (std::ranges::count_if(bundle_.groups, is_large) < tuning::kManyGroups) return kNone;
    Index partner = kNone;
    double least_left = largest_room_;
    for (const Index machine : placement_.compatible(bundle_, random_, spent)) {
        const Time load = usage_.load(machine) - data_.machines[machine].initial;
        const double left = largest_room_ - double(load + bundle_.duration);
        if (left < 0 || left >= least_left) continue;
        partner = machine;
        least_left = left;
    }
    return partner;
}

Index FirstPlacement::take_roomiest() {
    while (true) {
        const auto [listed_room, machine] = by_room_.top();
        by_room_.pop();
        if (listed_room <= room(machine)) return machine;
        by_room_.emplace(room(machine), machine);
    }
}

double FirstPlacement::room(Index machine) const {
    return full_ * costs_.speed(machine) - double(usage_.load(machine));
}

}  // namespace makespan
