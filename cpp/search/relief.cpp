#include "search/relief.hpp"

#include <algorithm>

#include "search/params.hpp"

namespace makespan {

bool keeps_limits(const Usage& usage, const JobExchange& exchange) {
    const Index machine = usage.machine_of(exchange.given);
    return usage.admits_exchange(exchange.partner, exchange.taken, exchange.given) &&
           usage.admits_exchange(machine, exchange.given, exchange.taken);
}

Relief::Relief(const ProblemData& data, const Solution& solution, Time capacity, Random& random,
               Work& spent)
    : data_(data), solution_(solution), capacity_(capacity), random_(random), spent_(spent) {
    homes_.reserve(data.jobs());
    double total_cost = 0;
    for (Index job = 0; job < data.jobs(); ++job) {
        const Time cost = data.move_cost(job, kNone);
        homes_.push_back({cost, data.best_home(job), data.homes[job].size() > 1});
        total_cost += double(cost);
    }
    if (total_cost > 0) least_price_ = params::rebalance::kLeastPrice * total_cost / data.jobs();
}

JobExchange Relief::best(const std::set<MachineLoad>& by_load, const Terms& terms, bool thorough) {
    terms_ = terms;
    machine_ = by_load.rbegin()->machine;
    excess_ = by_load.rbegin()->load - capacity_;
    best_ = {};
    best_value_ = 0;
    spent_ += 100;

    const Index own_jobs = count_of(solution_.jobs(machine_));
    const Index scanned = thorough ? params::rebalance::kThoroughScan : params::rebalance::kScan;
    const Index partners = std::max(params::rebalance::kLeastPartners, scanned / (own_jobs + 1));
    // Where there are too many machines to try, half of the partners are the lightest ones, and
    // the others are drawn.
    const Index drawn = solution_.machines() > partners ? partners / 2 : 0;
    Index lightest = partners - drawn;
    for (const MachineLoad& light : by_load) {
        if (lightest == 0 || light.load >= capacity_) break;
        consider_partner(light.machine);
        --lightest;
    }
    for (Index draw = 0; draw < drawn; ++draw) {
        consider_partner(random_.below(solution_.machines()));
    }
    return best_;
}

inline double Relief::value_of(Time removed, bool settles_both, Time cost) const {
    const double relief = settles_both ? 2 * double(removed) : double(removed);
    // An exchange that saves moves is charged less than a free one.
    const double price = cost < 0 ? least_price_ / 2 : least_price_ + double(cost);
    return relief / price;
}

// Both machines have their jobs longest first. So the jobs whose swap would shift just enough are
// found by one pass over both lists, and only their neighbours are tried.
void Relief::consider_partner(Index partner) {
    room_ = capacity_ - solution_.load(partner);
    spent_ += 10;
    if (room_ <= 0) return;
    const Time useful = std::min(excess_, room_);  // the most overload that can be removed
    const double at_best = value_of(useful, room_ >= excess_, -1);
    if (at_best < best_value_) return;
    if (terms_.is_hasty && useful < excess_ / params::rebalance::kLeastUsefulPart) return;
    const Time too_much = plus(excess_, room_);  // such a shift only passes the overload on
    const bool may_move = solution_.usage().free_places(partner) > 0;
    const std::vector<Index>& theirs = solution_.jobs(partner);
    const Index their_count = count_of(theirs);

    Index enough = 0;  // the first of their jobs that is short enough to shift `useful`
    for (const Index given : solution_.jobs(machine_)) {
        const Time length = data_.durations[given];
        if (length == 0) break;
        if (given == terms_.held) continue;
        const Time cost = added_cost(given, machine_, partner);
        if (may_move && length < too_much) weigh({partner, given, kNone}, length, cost);

        while (enough < their_count && length - data_.durations[theirs[enough]] < useful) ++enough;
        const Index first = std::max(0, enough - params::rebalance::kSmallerShifts);
        const Index last = std::min(their_count, enough + params::rebalance::kLargerShifts);
        for (Index place = first; place < last; ++place) {
            const Index taken = theirs[place];
            const Time shift = length - data_.durations[taken];
            if (shift >= too_much) break;
            if (shift <= 0 || taken == terms_.held) continue;
            weigh({partner, given, taken}, shift, cost + added_cost(taken, partner, machine_));
        }
        spent_ += 14;
    }
    spent_ += 2 * their_count;
}

// `shift` is the load that goes to the partner, and `cost` what the exchange adds to the moves.
inline void Relief::weigh(const JobExchange& exchange, Time shift, Time cost) {
    spent_ += 4;
    if (cost > terms_.most_cost) return;
    const Time removed = std::min(excess_, shift) - positive_part(shift - room_);
    const bool settles_both = excess_ <= shift && shift <= room_;
    const double value = value_of(removed, settles_both, cost);
    if (value < best_value_) return;

    spent_ += 8;
    const double own_room = double(positive_part(shift - excess_));
    const double their_room = double(positive_part(room_ - shift));
    const double room_before = double(room_);
    double fit = own_room * own_room + their_room * their_room - room_before * room_before;
    if (terms_.is_random) fit = random_.below(std::numeric_limits<Index>::max());
    if (value == best_value_ && fit <= best_fit_) return;

    spent_ += 25 + 4 * data_.resources;
    if (!keeps_limits(solution_.usage(), exchange)) return;
    best_ = exchange;
    best_value_ = value;
    best_fit_ = fit;
}

}  // namespace makespan
