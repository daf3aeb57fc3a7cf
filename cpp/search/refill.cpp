#include "search/refill.hpp"

#include <algorithm>

#include "search/params.hpp"

namespace makespan {
namespace {

namespace refilling = params::refill;

// A job of no size weighs as much as this share of a machine.
constexpr double kTinyShare = 1e-6;
// A set must be heavier by this factor, which is more than the order of a sum can change.
constexpr double kHeavier = 1 + 1e-12;

}  // namespace

Refill::Refill(const ProblemData& data, Time capacity, Indices machine_of, double raise, Key seed)
    : data_(data),
      graph_(data),
      open_(data, graph_, capacity),
      raise_(raise),
      random_(seed),
      machine_of_(machine_of.begin(), machine_of.end()) {
    machines_.resize(std::ranges::max(machine_of) + 1);
    for (Index number = 0; number < count_of(machines_); ++number) {
        machines_[number].number = number;
    }
    for (Index job = 0; job < data.jobs(); ++job) machines_[machine_of[job]].jobs.push_back(job);
    std::erase_if(machines_, [](const Machine& machine) { return machine.jobs.empty(); });
    for (Index last = count_of(machines_) - 1; last > 0; --last) {
        std::swap(machines_[last], machines_[random_.below(last + 1)]);
    }
    set_shares(capacity);
    for (Machine& machine : machines_) give(machine, machine.jobs);
    keep_as_best();
}

Outcome Refill::run(Index enough, Work work) {
    const Index before = best_machines_;
    const Work last = plus(spent_, work);
    while (spent_ < last && best_machines_ > std::max(1, enough)) {
        if (pool_.empty()) empty_lightest_machine();
        next_machine_ = (next_machine_ + 1) % count_of(machines_);
        const bool has_partner = count_of(machines_) > 1 && !random_.one_in(refilling::kAloneOneIn);
        step(machines_[next_machine_], has_partner ? &draw_partner() : nullptr);
        ++steps_since_raise_;
        if (steps_since_raise_ == refilling::kStepsPerRaise) raise_weights();
        if (pool_.empty()) keep_as_best();
    }
    return best_machines_ < before ? Outcome::kFound : Outcome::kRunning;
}

void Refill::write(std::span<Index> machine_of) const {
    std::ranges::copy(best_, machine_of.begin());
}

// A job's share is a mean over time, places and resources, in which the scarce ones count most.
void Refill::set_shares(Time capacity) {
    shares_.assign(data_.jobs(), 0);
    double all_importance = 0;
    const auto add_dimension = [&](Time limit, auto size_of) {
        if (limit == 0) return;
        double needed = 0;  // machines
        for (Index job = 0; job < data_.jobs(); ++job) needed += double(size_of(job)) / limit;
        const double square = needed * needed;
        const double importance = square * square;
        for (Index job = 0; job < data_.jobs(); ++job) {
            shares_[job] += importance * double(size_of(job)) / limit;
        }
        all_importance += importance;
    };
    add_dimension(capacity, [&](Index job) { return data_.durations[job]; });
    if (data_.has_cardinality) {
        add_dimension(data_.machines[0].max_jobs, [&](Index job) { return data_.count(job); });
    }
    for (Index resource = 0; resource < data_.resources; ++resource) {
        const auto use = [&](Index job) { return data_.use(job)[resource]; };
        add_dimension(data_.limit(0)[resource], use);
    }
    for (Index job = 0; job < data_.jobs(); ++job) {
        double& share = shares_[job];
        if (all_importance > 0) share /= all_importance;
        const double excluded = double(graph_.degree(job)) / data_.jobs();
        weights_.push_back(share + kTinyShare + refilling::kConflictWeight * excluded * excluded);
    }
}

void Refill::keep_as_best() {
    best_ = machine_of_;
    best_machines_ = count_of(machines_);
    spent_ += data_.jobs() / 8;
}

// The lightest of some machines, since looking at all would take too long where there are many.
void Refill::empty_lightest_machine() {
    const Index count = count_of(machines_);
    Index lightest = kNone;
    double least = 0;
    for (Index k = 0; k < std::min(count, refilling::kWeighedMachines); ++k) {
        const Index machine = (next_machine_ + k) % count;
        double weight = 0;
        for (const Index job : machines_[machine].jobs) weight += weights_[job];
        spent_ += refilling::kTrialWork + count_of(machines_[machine].jobs);
        if (lightest == kNone || weight < least) {
            lightest = machine;
            least = weight;
        }
    }
    std::swap(machines_[lightest], machines_.back());
    pool_ = std::move(machines_.back().jobs);
    machines_.pop_back();
    for (const Index job : pool_) machine_of_[job] = kNone;
}

void Refill::raise_weights() {
    constexpr Index kGrades = 1024;
    steps_since_raise_ = 0;
    for (const Index job : pool_) {
        const double part = double(1 + random_.below(kGrades)) / kGrades;
        weights_[job] += raise_ * part * (shares_[job] + kTinyShare);
    }
    spent_ += refilling::kTrialWork * count_of(pool_);
}

// Of a few machines other than the next, the one whose jobs take the least share.
Refill::Machine& Refill::draw_partner() {
    Machine* emptiest = nullptr;
    const Index others = count_of(machines_) - 1;
    const Index draws = 1 + random_.below(std::min(others, refilling::kMostPartnerDraws));
    spent_ += 3 * draws;
    for (Index draw = 0; draw < draws; ++draw) {
        Machine& drawn = machines_[(next_machine_ + 1 + random_.below(others)) % (others + 1)];
        if (emptiest == nullptr || drawn.share < emptiest->share) emptiest = &drawn;
    }
    return *emptiest;
}

// Refills the machine, and then its partner, if it has one, from what is left.
void Refill::step(Machine& machine, Machine* partner) {
    // The jobs that are drawn come to the end of the pool.
    const Index drawn = std::min(refilling::kDrawnFromPool, count_of(pool_));
    for (Index last = count_of(pool_) - 1; last >= count_of(pool_) - drawn; --last) {
        std::swap(pool_[last], pool_[random_.below(last + 1)]);
    }
    offered_.assign(pool_.end() - drawn, pool_.end());
    const Index kept = loosen_jobs(machine);
    const double own_weight = offer(Indices(machine.jobs).subspan(kept));
    double partner_weight = 0;
    Index partner_kept = 0;
    if (partner != nullptr) {
        partner_kept = loosen_jobs(*partner);
        partner_weight = offer(Indices(partner->jobs).subspan(partner_kept));
    }

    if (!find_heaviest(Indices(machine.jobs).first(kept), own_weight * kHeavier)) return;
    if (partner != nullptr) {
        // The two together must not get lighter.
        const double needed = (partner_weight + own_weight - heaviest_weight_) / kHeavier;
        first_set_.swap(heaviest_);
        if (!find_heaviest(Indices(partner->jobs).first(partner_kept), needed)) return;
        give(*partner, heaviest_);
        heaviest_.swap(first_set_);
    }
    give(machine, heaviest_);
    pool_.resize(pool_.size() - drawn);
    for (const Index job : offered_) {
        pool_.push_back(job);
        machine_of_[job] = kNone;
    }
}

// Adds the jobs to those on offer, and returns their weight.
double Refill::offer(Indices jobs) {
    double weight = 0;
    for (const Index job : jobs) weight += weights_[job];
    offered_.insert(offered_.end(), jobs.begin(), jobs.end());
    return weight;
}

// Looks for the heaviest jobs on offer that fit beside those that are kept, and are above a weight.
// If there are any, they are no longer on offer, and are in `heaviest_` with those that are kept.
bool Refill::find_heaviest(Indices kept, double to_beat) {
    double share_left = 1;
    for (const Index job : kept) {
        open_.push(job);
        share_left -= shares_[job];
    }
    candidates_.clear();
    for (const Index job : offered_) {
        const double density = weights_[job] / (shares_[job] + kTinyShare);
        if (open_.fits(job)) candidates_.push_back({job, weights_[job], density, 0});
    }
    std::ranges::sort(candidates_, [](const Candidate& a, const Candidate& b) {
        if (a.density != b.density) return a.density > b.density;
        return a.job < b.job;
    });
    double onwards = 0;
    for (Index k = count_of(candidates_) - 1; k >= 0; --k) {
        onwards += candidates_[k].weight;
        candidates_[k].weight_onwards = onwards;
    }

    heaviest_weight_ = to_beat;
    trials_left_ = refilling::kTrials;
    search(0, 0, share_left);
    open_.clear();
    const Index trials = refilling::kTrials - trials_left_ + 2 * count_of(offered_);
    const Index conflict_tests = graph_.empty() ? 0 : count_of(kept);
    spent_ += trials * (refilling::kTrialWork + conflict_tests + data_.resources);
    spent_ += refilling::kFillWork + refilling::kTrialWork * count_of(kept);

    if (heaviest_weight_ == to_beat) return false;
    const Indices chosen = Indices(heaviest_).subspan(kept.size());
    std::erase_if(offered_, [&](Index job) { return std::ranges::count(chosen, job) > 0; });
    return true;
}

void Refill::give(Machine& machine, const std::vector<Index>& jobs) {
    machine.jobs = jobs;
    machine.share = 0;
    for (const Index job : jobs) {
        machine_of_[job] = machine.number;
        machine.share += shares_[job];
    }
}

// Moves the jobs that may leave to the end of the machine's list, and returns how many stay. Those
// in conflict with the pool's last job are among them, and the others are drawn at random.
Index Refill::loosen_jobs(Machine& machine) {
    std::vector<Index>& jobs = machine.jobs;
    if (count_of(jobs) <= refilling::kLoosened) return 0;
    const auto suits_pool = [&](Index job) {
        return graph_.empty() || !graph_.has_edge(job, pool_.back());
    };
    Index kept = count_of(jobs);
    for (Index k = kept - 1; k >= 0; --k) {
        if (suits_pool(jobs[k])) continue;
        --kept;
        std::swap(jobs[k], jobs[kept]);
    }
    while (kept > count_of(jobs) - refilling::kLoosened) {
        std::swap(jobs[random_.below(kept)], jobs[kept - 1]);
        --kept;
    }
    return kept;
}

// A depth-first search that adds candidates from `first` on to the open machine.
void Refill::search(Index first, double weight, double share_left) {
    if (weight > heaviest_weight_) {
        heaviest_weight_ = weight;
        heaviest_.assign(open_.jobs().begin(), open_.jobs().end());
    }
    for (Index k = first; k < count_of(candidates_) && trials_left_ > 0; ++k) {
        const Candidate& next = candidates_[k];
        const double by_share = next.density * (share_left + kTinyShare * count_of(candidates_));
        if (weight + std::min(next.weight_onwards, by_share) <= heaviest_weight_) return;
        --trials_left_;
        if (!open_.fits(next.job)) continue;
        open_.push(next.job);
        search(k + 1, weight + next.weight, share_left - shares_[next.job]);
        open_.pop();
    }
}

}  // namespace makespan
