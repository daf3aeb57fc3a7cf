#include "search/rebalance.hpp"

#include <algorithm>
#include <array>

#include "search/params.hpp"

namespace makespan {

Rebalance::Rebalance(const ProblemData& data, Indices machine_of, Time capacity, Key seed)
    : data_(data),
      capacity_(capacity),
      solution_(data, machine_of),
      usage_(solution_.usage()),
      random_(seed),
      relief_(data, solution_, capacity, random_, spent_),
      displaced_(data.jobs()) {
    assert(data.setups.empty());
    for (Index machine = 0; machine < solution_.machines(); ++machine) {
        by_load_.insert({solution_.load(machine), machine});
    }
    if (usage_.moves() == 0) return;
    for (Index job = 0; job < data.jobs(); ++job) classify(job);
}

Outcome Rebalance::run(Time goal, Work work) {
    const Work end = plus(spent_, work);
    while (true) {
        if (fits()) {
            keep_round();
            if (best_cost_ <= goal) return Outcome::kFound;
            if (displaced_.empty()) return Outcome::kExhausted;
        }
        if (spent_ >= end) return Outcome::kRunning;
        if (fits()) {
            start_round();
        } else if (!relieve()) {
            if (best_cost_ == kForever) return Outcome::kExhausted;
            undo_round();
        }
    }
}

Time Rebalance::write(std::span<Index> machine_of) const {
    const Time makespan = usage_.write(machine_of);
    for (auto undo = undos_.rbegin(); undo != undos_.rend(); ++undo) {
        if (undo->taken != kNone) machine_of[undo->taken] = machine_of[undo->given];
        machine_of[undo->given] = undo->partner;
    }
    return undos_.empty() ? makespan : best_makespan_;
}

// Makes the best exchange for the fullest machine. Returns whether there was one.
bool Rebalance::relieve() {
    const bool is_first_descent = best_cost_ == kForever;
    if (count_of(undos_) >= params::rebalance::kLongestRound) return false;
    terms_.most_cost = std::min(best_cost_, data_.max_moves) - usage_.moves();
    JobExchange exchange = relief_.best(by_load_, terms_, false);
    if (!exchange.exists() && is_first_descent) exchange = relief_.best(by_load_, terms_, true);
    if (!exchange.exists()) return false;
    apply(exchange);
    return true;
}

void Rebalance::keep_round() {
    assert(usage_.moves() <= best_cost_);
    best_cost_ = usage_.moves();
    best_makespan_ = by_load_.rbegin()->load;
    undos_.clear();
}

void Rebalance::undo_round() {
    for (; !undos_.empty(); undos_.pop_back()) exchange_jobs(undos_.back());
}

void Rebalance::start_round() {
    terms_.is_hasty = true;
    terms_.is_random = random_.one_in(2);
    const Index jobs = 1 + random_.below(params::rebalance::kMostSentHome);
    for (Index sent = 0; sent < jobs && !displaced_.empty(); ++sent) {
        const Index job = displaced_.draw(random_);
        send_home(job);
        // Or else the descent would usually undo this at once.
        if (sent == 0) terms_.held = job;
    }
}

// Moves the job home, or swaps it with a job there: whichever costs least, and of those any.
void Rebalance::send_home(Index job) {
    const Index machine = usage_.machine_of(job);
    const Index home = data_.best_home(job);
    const Time own_cost = relief_.added_cost(job, machine, home);
    JobExchange best;
    Time least_cost = 0;
    Index ties = 0;
    const auto consider = [&](Index taken, Time cost) {
        const JobExchange exchange{home, job, taken};
        if (cost > least_cost || !keeps_limits(usage_, exchange)) return;
        ties = cost < least_cost ? 1 : ties + 1;
        least_cost = cost;
        if (random_.one_in(ties)) best = exchange;
    };
    consider(kNone, own_cost);
    for (const Index taken : solution_.jobs(home)) {
        consider(taken, own_cost + relief_.added_cost(taken, home, machine));
    }
    spent_ += 30 + 15 * count_of(solution_.jobs(home));
    if (best.exists()) apply(best);
}

void Rebalance::apply(const JobExchange& exchange) {
    const JobExchange undo = exchange_jobs(exchange);
    if (best_cost_ < kForever) undos_.push_back(undo);
}

// Returns the exchange that takes this one back.
JobExchange Rebalance::exchange_jobs(const JobExchange& exchange) {
    const Index machine = usage_.machine_of(exchange.given);
    const Index partner = exchange.partner;
    std::array entries{by_load_.extract({solution_.load(machine), machine}),
                       by_load_.extract({solution_.load(partner), partner})};

    const std::array jobs{exchange.given, exchange.taken};
    const Indices moved(jobs.data(), exchange.taken == kNone ? 1 : 2);
    solution_.exchange(machine, partner, moved);
    for (const Index job : moved) classify(job);

    for (auto& entry : entries) {
        entry.value().load = solution_.load(entry.value().machine);
        by_load_.insert(std::move(entry));
    }
    spent_ += 300 + count_of(solution_.jobs(machine)) / 4;
    return {machine, exchange.given, exchange.taken};
}

void Rebalance::classify(Index job) {
    const Index machine = usage_.machine_of(job);
    const Index home = data_.best_home(job);
    const bool is_away = home != kNone && home != machine;
    displaced_.set(job, is_away && relief_.added_cost(job, machine, home) < 0);
}

}  // namespace makespan
