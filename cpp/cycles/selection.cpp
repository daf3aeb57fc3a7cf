#include "cycles/selection.hpp"

#include <algorithm>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

Selection::Selection(const ProblemData& data, const Placement& placement, const Costs& costs,
                     Random& random)
    : data_(data),
      placement_(placement),
      usage_(placement.usage()),
      costs_(costs),
      random_(random) {
    std::vector<Index> jobs;
    std::vector<Index> rivalries;
    std::vector<Index> rivalry_of(data.conflict_groups, kNone);
    for (Index job = 0; job < data.jobs(); ++job) {
        for (const Index group : data.conflicts[job]) {
            if (!placement.is_large(group)) continue;
            if (rivalry_of[group] == kNone) {
                rivalry_of[group] = rivalry_count_;
                ++rivalry_count_;
            }
            jobs.push_back(job);
            rivalries.push_back(rivalry_of[group]);
        }
    }
    // Where most jobs use a resource, those that are drawn at random are rivals in any case.
    std::vector<std::vector<Index>> users(data.resources);
    for (Index job = 0; job < data.jobs(); ++job) {
        for (Index resource = 0; resource < data.resources; ++resource) {
            if (data.use(job)[resource] > 0) users[resource].push_back(job);
        }
    }
    for (const std::vector<Index>& own : users) {
        if (own.empty() || count_of(own) > data.jobs() / 2) continue;
        jobs.insert(jobs.end(), own.begin(), own.end());
        rivalries.resize(jobs.size(), rivalry_count_);
        ++rivalry_count_;
    }
    rivalries_ = Relation(data.jobs(), jobs, rivalries);
    rivals_ = Relation(rivalry_count_, rivalries, jobs);
    for (Index job = 0; job < data.jobs(); ++job) {
        if (rivalries_[job].size() > 1 && data.eligible[job].size() != 1)
            in_several_.push_back(job);
    }
}

std::vector<RoundKind> Selection::kinds() const {
    std::vector<RoundKind> kinds{RoundKind::kJobs};
    if (rivalry_count_ > 0) kinds.push_back(RoundKind::kRivals);
    if (!in_several_.empty()) kinds.push_back(RoundKind::kKin);
    if (!data_.homes.empty()) kinds.push_back(RoundKind::kMoved);
    if (data_.setups.empty()) return kinds;
    kinds.push_back(RoundKind::kBatches);
    kinds.push_back(RoundKind::kPieces);
    for (Index machine = 1; machine < placement_.machines(); ++machine) {
        const bool is_alike = data_.machines[machine] == data_.machines[0] &&
                              costs_.speed(machine) == costs_.speed(0) &&
                              std::ranges::equal(data_.limit(machine), data_.limit(0));
        if (is_alike) continue;
        kinds.push_back(RoundKind::kAll);
        break;
    }
    return kinds;
}

void Selection::begin_round(RoundKind kind, Work& spent) {
    kind_ = kind;
    is_any_overfull_ = false;
    for (Index machine = 0; machine < placement_.machines(); ++machine) {
        if (usage_.free_places(machine) < 0) is_any_overfull_ = true;
    }
    if (kind != RoundKind::kRivals && kind != RoundKind::kKin) return;
    held_.resize(placement_.machines());
    for (std::vector<Index>& jobs : held_) jobs.clear();
    if (kind == RoundKind::kRivals) {
        list_rivals(draw_rivalry(spent), spent);
        return;
    }
    const Indices own = rivalries_[draw_in_several()];
    std::vector<Index> both(own.begin(), own.end());
    random_.sample(both, 2);
    for (const Index rivalry : both) list_rivals(rivalry, spent);
}

void Selection::choose(Index machine, std::vector<Index>& jobs, Work& spent) {
    jobs.clear();
    const Indices own = placement_.jobs(machine);
    if (own.empty()) return;
    switch (kind_) {
        case RoundKind::kRivals:
            if (!held_[machine].empty()) jobs.push_back(random_.pick(held_[machine]));
            break;
        case RoundKind::kKin:
            jobs = held_[machine];
            std::ranges::sort(jobs);
            jobs.erase(std::unique(jobs.begin(), jobs.end()), jobs.end());
            break;
        case RoundKind::kAll:
            jobs.assign(own.begin(), own.end());
            break;
        case RoundKind::kJobs:
            if (!gives_nothing(machine)) jobs.push_back(draw_job(machine, spent));
            break;
        case RoundKind::kMoved:
            if (!gives_nothing(machine)) jobs.push_back(draw_moved(machine, spent));
            break;
        case RoundKind::kBatches:
            if (!gives_nothing(machine)) add_batch(machine, double(kForever), jobs, spent);
            break;
        case RoundKind::kPieces: {
            const double above = costs_.finish(machine) - costs_.mean_finish();
            if (above <= 0 || gives_nothing(machine)) break;
            add_batch(machine, above * costs_.speed(machine), jobs, spent);
        }
    }
}

// A chain that mends the numbers of jobs leads from an overfull machine to one that gives nothing.
bool Selection::gives_nothing(Index machine) {
    if (usage_.free_places(machine) < 0) return false;
    const bool has_wanted_place = is_any_overfull_ && usage_.free_places(machine) > 0;
    if (has_wanted_place || usage_.missing_jobs(machine) > 0)
        return !random_.one_in(tuning::kTakerGivesOneIn);
    return random_.one_in(tuning::kEmptyOneIn);
}

void Selection::list_rivals(Index rivalry, Work& spent) {
    for (const Index job : rivals_[rivalry]) {
        const bool is_pinned = data_.eligible[job].size() == 1;
        if (!is_pinned) held_[usage_.machine_of(job)].push_back(job);
    }
    spent += 20 * Work(rivals_[rivalry].size());
}

// A job that is in several rivalries: if one is found soon, on a machine with a clash or off home.
Index Selection::draw_in_several() {
    Index job = kNone;
    for (Index drawn = 0; drawn < tuning::kMostDraws; ++drawn) {
        job = random_.pick(in_several_);
        const Index machine = usage_.machine_of(job);
        const bool is_away = !data_.homes[job].empty() && data_.best_home(job) != machine;
        if (usage_.clashes(machine) > 0 || (is_away && random_.one_in(2))) break;
    }
    return job;
}

// A job that is away from its best home or has none, if one is found soon.
Index Selection::draw_moved(Index machine, Work& spent) {
    Index job = kNone;
    for (Index drawn = 0; drawn < tuning::kMostDraws; ++drawn) {
        job = random_.pick(placement_.jobs(machine));
        spent += 20;
        if (data_.best_home(job) != machine) break;
    }
    return job;
}

// Mostly one in which a job breaks a limit. Otherwise they take turns.
Index Selection::draw_rivalry(Work& spent) {
    const Index machines = placement_.machines();
    const Index first = random_.below(machines);
    const Index tries = random_.one_in(tuning::kBlindOneIn) ? 0 : machines;
    for (Index tried = 0; tried < tries; ++tried) {
        const Index machine = (first + tried) % machines;
        if (usage_.is_feasible(machine)) continue;
        const Index job = find_offender(machine, spent);
        if (job != kNone && !rivalries_[job].empty()) return random_.pick(rivalries_[job]);
        if (usage_.clashes(machine) > 0) break;
    }
    next_rivalry_ = (next_rivalry_ + 1) % rivalry_count_;
    return next_rivalry_;
}

// A job that breaks a limit, or that is badly placed, or any.
Index Selection::draw_job(Index machine, Work& spent) {
    const Indices own = placement_.jobs(machine);
    if (random_.one_in(tuning::kBlindOneIn)) return random_.pick(own);
    if (!usage_.is_feasible(machine)) {
        const Index offender = find_offender(machine, spent);
        if (offender != kNone) return offender;
    }
    Index worst = random_.pick(own);
    if (data_.setups.empty() && data_.homes.empty()) return worst;
    if (random_.one_in(2)) return worst;
    double worst_cost = costs_.of_straying(worst);
    for (Index drawn = 1; drawn < tuning::kDrawnJobs; ++drawn) {
        const Index job = random_.pick(own);
        const double cost = costs_.of_straying(job);
        if (cost <= worst_cost) continue;
        worst = job;
        worst_cost = cost;
    }
    spent += 40 * tuning::kDrawnJobs;
    return worst;
}

// A job of the machine that is in a clash, or failing any clash, uses a resource that has run out.
Index Selection::find_offender(Index machine, Work& spent) {
    const Indices own = placement_.jobs(machine);
    const bool has_clash = usage_.clashes(machine) > 0;
    const bool is_off_count = usage_.missing_jobs(machine) > 0 || usage_.free_places(machine) < 0;
    if (own.empty() || (is_off_count && !has_clash)) return kNone;
    const Index first = random_.below(count_of(own));
    Index offender = kNone;
    Index users = 0;
    double most_relief = 0;
    for (Index tried = 0; tried < std::min(count_of(own), tuning::kMostScanned); ++tried) {
        const Index job = own[(first + tried) % count_of(own)];
        spent += 15;
        if (has_clash) {
            for (const Index group : data_.conflicts[job]) {
                if (usage_.in_group(group, machine) > 1) return job;
            }
            continue;
        }
        spent += data_.resources;
        double relief = 0;
        for (Index resource = 0; resource < data_.resources; ++resource) {
            if (usage_.unused(machine, resource) >= 0) continue;
            relief += double(data_.use(job)[resource]) / double(usage_.used(machine)[resource]);
        }
        if (relief == 0) continue;
        if (relief > most_relief) {
            most_relief = relief;
            offender = job;
        }
        ++users;
        if (users == tuning::kDrawnUsersOfResource) break;
    }
    return offender;
}

// Draws a job, and adds those that share one of its setups until they take `most_load`.
void Selection::add_batch(Index machine, double most_load, std::vector<Index>& jobs, Work& spent) {
    const Indices own = placement_.jobs(machine);
    const Index drawn = draw_job(machine, spent);
    jobs.push_back(drawn);
    if (data_.setups[drawn].empty()) return;
    const Index setup = random_.pick(data_.setups[drawn]);
    const Index users = usage_.in_setup(setup, machine);
    double load = double(data_.durations[drawn]);

    // They are looked for in the shorter of the two lists that hold them all.
    const bool scans_setup = placement_.users(setup).size() < own.size();
    const Indices list = scans_setup ? placement_.users(setup) : own;
    for (const Index job : list) {
        if (count_of(jobs) == users || load >= most_load) return;
        spent += 10;
        if (job == drawn || usage_.machine_of(job) != machine) continue;
        if (!scans_setup && !std::ranges::binary_search(data_.setups[job], setup)) continue;
        jobs.push_back(job);
        load += double(data_.durations[job]);
    }
}

}  // namespace makespan
