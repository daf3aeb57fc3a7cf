#include "search/pair_exchange.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "search/params.hpp"

namespace makespan {

using namespace params::repartition;

Index PairExchange::choose_machines(Index full, Index light) {
    full_ = full;
    light_ = light;
    on_full_ = movable(full, light, full_store_);
    on_light_ = movable(light, full, light_store_);
    return pool();
}

// The jobs that may go from one machine to the other. If not all may, they are listed in `store`.
Indices PairExchange::movable(Index from, Index to, std::vector<Index>& store) {
    const Indices own = solution_.jobs(from);
    if (!data_.distinguishes_jobs) return own;
    const Usage& usage = solution_.usage();
    store.clear();
    for (const Index job : own) {
        if (!data_.is_eligible(job, to) || usage.has_conflict(job, to)) continue;
        if (usage.unpaid_setups(job, to) == 0) store.push_back(job);
    }
    const Work work_per_job = data_.jobs() > kCachedJobs ? 50 : 10;
    spent_ += work_per_job * Work(own.size());
    return store;
}

bool PairExchange::find(ShiftGoal goal, Index enumerated) {
    goal_ = goal;
    best_shift_ = 0;
    spent_ += 50 + 4 * pool();
    search(enumerated);
    return has_exchange();
}

// The cheapest way that is likely to shift the ideal load comes first.
void PairExchange::search(Index enumerated) {
    // Any move or swap that helps will do where the jobs are few, or where moves have a cost.
    const bool is_coarse = pool() < kPrecisePool || !data_.homes.empty();
    const bool swaps_first = is_coarse || pool() > 2 * kMostOptions;
    if (swaps_first) try_swaps();
    if (pool() <= kSwapsCoverPool) return;
    if (has_exchange() && (is_coarse || is_ideal())) return;

    list_options();
    const bool has_triple = try_triples();
    if (has_triple) return;
    if (!swaps_first) try_swaps();
    if (!has_exchange() || !is_ideal()) try_partition(enumerated);
}

// Tries each job of the fuller machine alone, and with the two jobs that suit it best in return.
void PairExchange::try_swaps() {
    const Indices others = on_light_;
    const Times durations = data_.durations;
    std::size_t nearest = 0;  // the first job that shifts at least the ideal, which only moves on
    for (const Index job : on_full_) {
        while (nearest < others.size() &&
               durations[job] - durations[others[nearest]] < goal_.ideal) {
            ++nearest;
        }
        if (nearest > 0) try_swap(job, others[nearest - 1]);
        if (nearest < others.size()) try_swap(job, others[nearest]);
        try_move(job);
        if (is_ideal()) return;
    }
}

inline void PairExchange::try_swap(Index job, Index other) {
    const Time shift = data_.durations[job] - data_.durations[other];
    if (!is_better(shift)) return;
    if (!solution_.allows(full_, light_, data_.count(job) - data_.count(other))) return;
    if (!keeps_limits(std::array{job, other})) return;
    best_shift_ = shift;
    best_jobs_.assign({job, other});
}

inline void PairExchange::try_move(Index job) {
    const Time shift = data_.durations[job];
    if (!is_better(shift)) return;
    if (!solution_.allows(full_, light_, data_.count(job))) return;
    if (!keeps_limits(std::array{job})) return;
    best_shift_ = shift;
    best_jobs_.assign({job});
}

// Under job limits, and where there are many jobs, the options are swaps of neighbours in length:
// they keep the counts, and their shifts are small. The two lists are walked as in a merge.
void PairExchange::list_options() {
    const Indices full = on_full_;
    const Indices light = on_light_;
    const Times durations = data_.durations;
    const bool wants_swaps = data_.has_cardinality || pool() > kMostOptions;
    const bool allows_singles = !data_.has_cardinality;
    options_.clear();
    options_.reserve(pool());

    std::size_t at_full = 0;
    std::size_t at_light = 0;
    while (at_full < full.size() || at_light < light.size()) {
        const bool has_both = at_full < full.size() && at_light < light.size();
        const bool full_is_next =
            has_both ? full[at_full] < light[at_light] : at_full < full.size();
        bool is_swap = false;
        if (wants_swaps && has_both) is_swap = should_pair(at_full, at_light);

        if (is_swap) {
            const Index job = full[at_full];
            const Index other = light[at_light];
            options_.push_back({job, other, durations[job] - durations[other]});
            ++at_full;
            ++at_light;
        } else if (full_is_next) {
            const Index job = full[at_full];
            if (allows_singles) options_.push_back({job, kNone, durations[job]});
            ++at_full;
        } else {
            const Index job = light[at_light];
            if (allows_singles) options_.push_back({job, kNone, -durations[job]});
            ++at_light;
        }
    }
    spent_ += 8 * Work(pool());
    random_.sample(options_, kMostOptions);
}

// Decides, partly at random, whether the jobs at these two places make a swap.
inline bool PairExchange::should_pair(std::size_t at_full, std::size_t at_light) {
    const Index job = on_full_[at_full];
    const Index other = on_light_[at_light];
    if (data_.count(job) != data_.count(other)) return false;
    if (data_.durations[job] == data_.durations[other]) return false;
    if (random_.one_in(kUnpairedOneIn)) return false;

    // They are neighbours unless the machine of the longer has another job between them.
    const Indices after_longer =
        job < other ? on_full_.subspan(at_full + 1) : on_light_.subspan(at_light + 1);
    const bool are_neighbours = after_longer.empty() || after_longer.front() > std::max(job, other);
    if (are_neighbours) return true;
    // Under job limits an unpaired job is no option at all, so half of the others are paired too.
    return data_.has_cardinality && !random_.one_in(2);
}

// Where the shifts are small numbers, some three of them usually add up to the ideal, and a table
// finds those several times faster than a two-way partition would. Returns whether it kept three.
bool PairExchange::try_triples() {
    const Index count = count_of(options_);
    const Time ideal = goal_.ideal;
    const Time reach = Time(count) * count * count / kTriplesPerShift;
    if (ideal > reach || !is_better(ideal)) return false;
    const auto is_small = [&](const Option& option) { return std::abs(option.shift) <= reach; };
    const bool most_are_small = 2 * std::ranges::count_if(options_, is_small) > count;
    if (!most_are_small) return false;

    // The options by the last bits of their shifts. Of two that collide, one is lost.
    std::array<std::uint8_t, kSlotsPerOption * kMostOptions> option_in{};
    const auto slot_of = [&](Time shift) { return Key(shift) % option_in.size(); };
    for (Index k = 0; k < count; ++k) option_in[slot_of(options_[k].shift)] = std::uint8_t(k);

    for (Index a = count - 1; a > 0; --a) {
        for (Index b = 0; b < a; ++b) {
            const Time missing = ideal - options_[a].shift - options_[b].shift;
            const Index c = option_in[slot_of(missing)];
            if (options_[c].shift != missing || c == a || c == b) continue;
            trial_.clear();
            for (const Index k : {a, b, c}) add_to_trial(options_[k]);
            return keep_trial(ideal);
        }
        spent_ += 2 * (a - 1);
    }
    return false;
}

// Choosing options whose shifts add up to the ideal is a subset-sum problem. With one more number,
// the offset, it becomes the problem of splitting numbers into two sides of equal sum: one side is
// what ends on the lighter machine, and the other what ends on the fuller one.
void PairExchange::try_partition(Index enumerated) {
    Time forward = 0;   // the shifts towards the lighter machine
    Time backward = 0;  // and those away from it
    numbers_.clear();
    for (const Option& option : options_) {
        numbers_.push_back(std::abs(option.shift));
        forward += positive_part(option.shift);
        backward += positive_part(-option.shift);
    }
    if (forward <= goal_.ideal / 2) return;
    // By so much the lighter machine's side should be the larger.
    const Time offset = (goal_.ideal - forward) + (goal_.ideal + backward);
    if (plus(forward + backward, std::abs(offset)) == kForever) return;
    numbers_.push_back(std::abs(offset));
    spent_ += partition_.solve(numbers_, enumerated);

    // The offset makes up the side that should be the smaller.
    const bool offset_sign = partition_.is_positive(count_of(options_));
    const bool light_sign = offset > 0 ? !offset_sign : offset_sign;
    const auto is_taken = [&](Index k) {
        const bool ends_on_light = partition_.is_positive(k) == light_sign;
        const bool starts_on_full = options_[k].shift > 0;
        return ends_on_light == starts_on_full;
    };
    Time shift = 0;
    for (Index k = 0; k < count_of(options_); ++k) shift += is_taken(k) ? options_[k].shift : 0;
    if (!is_better(shift)) return;
    trial_.clear();
    for (Index k = 0; k < count_of(options_); ++k) {
        if (is_taken(k)) add_to_trial(options_[k]);
    }
    keep_trial(shift);
}

void PairExchange::add_to_trial(const Option& option) {
    trial_.push_back(option.job);
    if (option.counterpart != kNone) trial_.push_back(option.counterpart);
}

// Makes `trial_` the best exchange, if the limits allow it. Returns whether they do.
bool PairExchange::keep_trial(Time shift) {
    if (!keeps_limits(trial_)) return false;
    best_shift_ = shift;
    best_jobs_.swap(trial_);
    return true;
}

// Whether a shift helps, and is nearer to the ideal than the best so far.
bool PairExchange::is_better(Time shift) const {
    if (shift <= 0 || shift >= goal_.too_much) return false;
    if (!has_exchange()) return true;
    return std::abs(shift - goal_.ideal) < std::abs(best_shift_ - goal_.ideal);
}

// The total `amount(job)` of the jobs that leave the fuller machine, less that of those that come.
template <class Amount>
Time PairExchange::net_transfer(Indices moved, Amount amount) const {
    Time total = 0;
    for (const Index job : moved) {
        const bool leaves = solution_.usage().machine_of(job) == full_;
        total += leaves ? amount(job) : -amount(job);
    }
    return total;
}

// Whether the resources and the move budget allow these jobs to change sides.
bool PairExchange::keeps_limits(Indices moved) const {
    const Usage& usage = solution_.usage();
    for (Index resource = 0; resource < data_.resources; ++resource) {
        const auto use = [&](Index job) { return data_.use(job)[resource]; };
        const Time transfer = net_transfer(moved, use);
        if (-transfer > usage.unused(full_, resource)) return false;
        if (transfer > usage.unused(light_, resource)) return false;
    }
    if (data_.max_moves == kForever) return true;
    const auto extra_cost = [&](Index job) {
        return data_.move_cost(job, light_) - data_.move_cost(job, full_);
    };
    return usage.moves() + net_transfer(moved, extra_cost) <= data_.max_moves;
}

}  // namespace makespan
