#include "cycles/cyclic_exchange.hpp"

#include <algorithm>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

CyclicExchange::CyclicExchange(const ProblemData& data, std::span<const double> speeds,
                               Indices start, bool keeps_whole, Key seed)
    : data_(data),
      placement_(data),
      random_(seed),
      costs_(data, placement_.usage(), speeds),
      selection_(data, placement_, costs_, random_),
      bundler_(data),
      bundles_(data.machines.size()),
      own_costs_(data.machines.size()),
      shuffled_(all_indices(placement_.machines())),
      place_(data.machines.size()),
      keeps_whole_(keeps_whole),
      part_(tuning::kFirstPart) {
    for (Index job = 0; job < data.jobs(); ++job) {
        if (start[job] != kNone) placement_.add(job, start[job]);
    }
    first_placement_.emplace(data, placement_, costs_, random_, keeps_whole);
    for (const RoundKind kind : selection_.kinds()) records_.push_back({kind});
    spent_ += 200 * Work(data.jobs());
}

Outcome CyclicExchange::run(double bound, Work work) {
    const Work end = spent_ + work;
    bool has_improved = false;
    while (spent_ < end) {
        if (!first_placement_) {
            play_round();
        } else if (first_placement_->is_done()) {
            first_placement_.reset();
            costs_.reset_weights();
        } else {
            first_placement_->step(spent_);
            continue;
        }
        if (review(bound)) has_improved = true;
    }
    return has_improved ? Outcome::kFound : Outcome::kRunning;
}

void CyclicExchange::write(std::span<Index> machine_of) const {
    std::ranges::copy(best_, machine_of.begin());
}

// The kind that is furthest behind its share.
CyclicExchange::Record& CyclicExchange::next_kind() {
    Record* next = nullptr;
    for (Record& record : records_) {
        const bool splits = record.kind != RoundKind::kBatches && record.kind != RoundKind::kAll;
        if (keeps_whole_ && splits) continue;
        if (next == nullptr || record.used < next->used) next = &record;
    }
    return *next;
}

// Each kind of round gets a share of the work in proportion to what it has gained for its work.
void CyclicExchange::play_round() {
    Record& record = next_kind();
    const Work before = spent_;
    selection_.choose(record.kind, bundles_, spent_);
    const double gain = std::max(0.0, exchange());
    const double work = double(spent_ - before);
    record.gain = tuning::kMemory * record.gain + gain;
    record.work = tuning::kMemory * record.work + work;
    double best_rate = 0;
    for (const Record& other : records_) best_rate = std::max(best_rate, other.gain / other.work);
    const double share = best_rate > 0 ? record.gain / record.work / best_rate : 1;
    record.used += work / std::max(share, tuning::kLeastShare);
}

// Gives the bundles to the machines in the cheapest way, and returns what that saves.
double CyclicExchange::exchange() {
    const Index machines = placement_.machines();
    for (Index machine = 0; machine < machines; ++machine) {
        Bundle& bundle = bundles_[machine];
        bundler_.add_up(bundle);
        for (const Index job : bundle.jobs) placement_.remove(job);
        own_costs_[machine] = costs_.of_adding(bundle, machine);
        std::swap(shuffled_[machine], shuffled_[random_.below(machine + 1)]);
        spent_ += 100 + Work(bundle.jobs.size()) * (100 + 3 * data_.resources);
    }
    for (Index at = 0; at < machines; ++at) place_[shuffled_[at]] = at;
    rank_givers();

    assignment_.clear();
    for (Index machine = 0; machine < machines; ++machine) {
        assignment_.add_row(own_costs_[machine]);
        if (bundles_[machine].jobs.empty()) {
            add_empty_edges(machine);
        } else {
            add_edges(machine);
        }
    }
    const double saved = assignment_.solve(spent_);
    for (Index machine = 0; machine < machines; ++machine) {
        const Index taker = assignment_.column_of(machine);
        for (const Index job : bundles_[machine].jobs) placement_.add(job, taker);
    }
    return saved;
}

// Lists the machines that would gain most by taking nothing, the best first.
void CyclicExchange::rank_givers() {
    givers_.clear();
    for (Index machine = 0; machine < placement_.machines(); ++machine) {
        if (!bundles_[machine].jobs.empty()) givers_.push_back(machine);
    }
    const auto gains_more = [&](Index a, Index b) {
        return std::pair(own_costs_[a], a) > std::pair(own_costs_[b], b);
    };
    const Index empty_bundles = placement_.machines() - count_of(givers_);
    const Index kept = std::min(count_of(givers_), empty_bundles);
    std::ranges::nth_element(givers_, givers_.begin() + kept, gains_more);
    givers_.resize(kept);
    std::ranges::sort(givers_, gains_more);
    spent_ += 60 * Work(kept);
}

void CyclicExchange::add_edges(Index machine) {
    const Bundle& bundle = bundles_[machine];
    const Indices takers = placement_.candidates(bundle, neighbours_of(machine), random_, spent_);
    for (const Index taker : takers) {
        if (taker != machine) assignment_.add_edge(taker, costs_.of_adding(bundle, taker));
    }
    const std::size_t lookups =
        5 * bundle.setups.size() + bundle.groups.size() + bundle.uses.size() + bundle.homes.size();
    spent_ += Work(takers.size()) * (20 + 3 * Work(lookups));
}

// The empty bundle closes a chain: its machine takes a bundle, and the chain's first takes nothing.
void CyclicExchange::add_empty_edges(Index machine) {
    for (const Index neighbour : neighbours_of(machine)) {
        if (neighbour != machine) assignment_.add_edge(neighbour, 0);
    }
    for (Index drawn = 0; drawn < tuning::kDrawnGivers && !givers_.empty(); ++drawn) {
        const Index among_best = 1 + random_.below(count_of(givers_));
        assignment_.add_edge(givers_[random_.below(among_best)], 0);
    }
}

Indices CyclicExchange::neighbours_of(Index machine) const {
    const Index first = place_[machine] - place_[machine] % tuning::kNeighbours;
    const Index count = std::min(tuning::kNeighbours, placement_.machines() - first);
    return Indices(shuffled_).subspan(first, count);
}

// After a round: keeps the solution if it is the best, and then changes the target and the weights.
bool CyclicExchange::review(double bound) {
    costs_.follow_mean();
    double makespan = 0;
    for (Index machine = 0; machine < placement_.machines(); ++machine) {
        makespan = std::max(makespan, costs_.finish(machine));
    }
    const bool is_feasible = costs_.reweigh_limits();
    const bool is_best = is_feasible && makespan < best_makespan_;
    if (is_best) {
        assert(placement_.usage().feasible_makespan());
        best_makespan_ = makespan;
        best_.resize(data_.jobs());
        placement_.usage().write(best_);
        stalled_rounds_ = 0;
        spent_ += data_.jobs() / 4;
    }
    ++stalled_rounds_;
    if (keeps_whole_) review_wholeness();
    aim(bound, makespan);
    if (is_feasible || keeps_whole_) costs_.reweigh_target();
    spent_ += 200 + Work(placement_.machines()) * (20 + 5 * data_.resources);
    return is_best;
}

// Lets batches be split once moving them whole has stalled.
void CyclicExchange::review_wholeness() {
    const double cost = costs_.unweighted();
    if (cost < 0.99 * least_whole_cost_) {
        least_whole_cost_ = cost;
        stalled_rounds_ = 0;
    }
    if (stalled_rounds_ < tuning::kWholePatience) return;
    keeps_whole_ = false;
    stalled_rounds_ = 0;
    costs_.reset_weights();
    for (Record& record : records_) record.used = 0;
}

void CyclicExchange::aim(double bound, double makespan) {
    if (stalled_rounds_ > tuning::kTargetPatience && !best_.empty()) {
        stalled_rounds_ = 0;
        part_ *= tuning::kPartFactor;
        if (part_ < tuning::kLeastPart) part_ = tuning::kFirstPart;
    }
    const double high = best_.empty() ? makespan : best_makespan_;
    const double low = std::max(bound, std::min(costs_.mean_finish(), (bound + high) / 2));
    costs_.set_target(high - part_ * (high - low));
}

}  // namespace makespan
