#include "search/weighted_search.hpp"

#include <algorithm>
#include <limits>

#include "search/groups_of_jobs.hpp"
#include "search/ideal_shift.hpp"
#include "search/params.hpp"

namespace makespan {

namespace weighted = params::weighted_search;

WeightedSearch::WeightedSearch(const ProblemData& data, Indices machine_of, Key seed)
    : data_(data),
      solution_(data, machine_of),
      usage_(solution_.usage()),
      random_(seed),
      blocks_(data, solution_, random_, spent_),
      penalties_(data, usage_),
      group_work_(80 * positive_part(Work(data.conflicts.size()) / std::max(1, data.jobs()) - 2)),
      jobs_by_setup_(data.setups.transposed(count_of(data.setup_costs))),
      violated_(solution_.machines()),
      underloaded_(solution_.machines()),
      displaced_(data.jobs()) {
    for (Index job = 0; job < data.jobs(); ++job) {
        assert(data.is_eligible(job, machine_of[job]));
        classify_job(job);
    }
}

Outcome WeightedSearch::run(Time capacity, Work work) {
    const Work end = spent_ + work;
    if (capacity != capacity_) {
        capacity_ = capacity;
        penalties_.reset(capacity);
        for (Index machine = 0; machine < solution_.machines(); ++machine)
            classify_machine(machine);
        spent_ += 20 * Work(solution_.machines());
    }
    while (!violated_.empty() || is_over_budget()) {
        if (spent_ > end) return Outcome::kRunning;
        step();
    }
    assert(usage_.feasible_makespan() && usage_.makespan() <= capacity);
    return Outcome::kFound;
}

// If neither kind of step applies, the move budget cannot be kept at all.
void WeightedSearch::step() {
    spent_ += 60;
    bool mends_budget = is_over_budget() && !displaced_.empty();
    if (mends_budget && !violated_.empty()) mends_budget = random_.one_in(2);
    if (mends_budget) {
        send_a_job_home();
    } else if (!violated_.empty()) {
        relieve(violated_.draw(random_));
    }
}

void WeightedSearch::send_a_job_home() {
    Move best;
    const Index tries = std::min(weighted::kHomecomings, displaced_.size());
    for (Index tried = 0; tried < tries; ++tried) {
        consider_homecoming(displaced_.draw(random_), best);
    }
    if (best.exists()) {
        apply(best);
    } else {
        penalties_.raise_move_weight();
    }
}

// Makes the best exchange for a machine with a violation, or else changes the weights.
void WeightedSearch::relieve(Index machine) {
    const Index machines = solution_.machines();
    const bool tries_all = machines <= weighted::kPartners;
    const Work enough = spent_ + weighted::kStepWork;
    const Index start = random_.below(machines);
    Move best;
    for (Index tried = 0; tried < std::min(machines, weighted::kPartners); ++tried) {
        const Index partner = tries_all ? (start + tried) % machines : draw_partner(machine);
        if (partner != machine) consider_partner(machine, partner, best);
        const bool may_stop = best.exists() || tried >= weighted::kLeastPartners;
        if (may_stop && spent_ > enough) break;
    }
    if (best.exists()) {
        apply(best);
    } else {
        penalties_.reweigh(machine, random_.below(machines));
        blocks_.forget(machine);  // so that other pairs of jobs are drawn
    }
}

// A machine that one of this machine's jobs has a tie to, or one with room, or any.
Index WeightedSearch::draw_partner(Index machine) {
    const Index tied = draw_tied_partner(machine);
    if (tied != kNone) return tied;
    if (underloaded_.empty() || random_.one_in(2)) return random_.below(solution_.machines());
    const Index a = underloaded_.draw(random_);
    const Index b = underloaded_.draw(random_);
    return usage_.load(a) < usage_.load(b) ? a : b;
}

// Draws a job of the machine. Returns a machine where it is eligible, or its home, or one that has
// paid one of its setups, or `kNone`.
Index WeightedSearch::draw_tied_partner(Index machine) {
    if (solution_.jobs(machine).empty()) return kNone;
    const Index job = random_.pick(solution_.jobs(machine));
    if (random_.one_in(weighted::kUntiedOneIn)) return kNone;
    if (!data_.eligible[job].empty()) return random_.pick(data_.eligible[job]);

    const Index home = data_.best_home(job);
    if (home != kNone && home != machine) return home;

    if (data_.setups[job].empty()) return kNone;
    const Index setup = random_.pick(data_.setups[job]);
    const Index other_job = random_.pick(jobs_by_setup_[setup]);
    const Index other = usage_.machine_of(other_job);
    return other == machine ? kNone : other;
}

// Lists what the two machines offer each other, and works out their penalty as they are.
WeightedSearch::Pair WeightedSearch::prepare_pair(Index machine, Index partner, const Move& best) {
    blocks_.list_offers(machine, partner, given_);
    blocks_.list_offers(partner, machine, taken_);
    Pair pair{
        .giver = {machine, usage_.load(machine), penalties_.load_weight(machine)},
        .taker = {partner, usage_.load(partner), penalties_.load_weight(partner)},
        .setup_weight = penalties_.setup_weight(),
    };
    // An exchange of the two empty blocks changes nothing.
    constexpr double kAddAll = weighted::kLargestWeight * weighted::kLargestWeight;
    const double others =
        penalties_.of_other_limits(machine, partner, given_.front(), taken_.front(), kAddAll);
    const double loads = load_penalty(pair, pair.giver.load, pair.taker.load);
    pair.before = loads + penalties_.of_moves(usage_.moves()) + others;
    // A smaller gain could be an error of rounding.
    pair.to_beat = pair.before * (1 - weighted::kLeastGain) - best.gain;
    return pair;
}

// Weighs the exchanges in which this job alone goes to its best home.
void WeightedSearch::consider_homecoming(Index job, Move& best) {
    Pair pair = prepare_pair(usage_.machine_of(job), data_.best_home(job), best);
    for (const Offer& out : given_) {
        const bool is_that_job = out.jobs.size() == 1 && out.jobs.front() == job;
        if (is_that_job) weigh_against_all(pair, out, best);
    }
}

// Weighs the exchanges between two machines. Where there are too many, a single job meets only the
// blocks that shift about the ideal load, the empty one, and one at random.
void WeightedSearch::consider_partner(Index machine, Index partner, Move& best) {
    Pair pair = prepare_pair(machine, partner, best);
    const Time excess = pair.giver.load - capacity_;
    const Time room = capacity_ - pair.taker.load;
    const Time ideal =
        excess > 0 ? ideal_shift(excess, room, pair.giver.weight, pair.taker.weight) : 0;
    const bool are_few = given_.size() * taken_.size() <= weighted::kMostPairs;

    std::size_t nearest = 0;  // both lists rise, so this only moves on
    for (const Offer& out : given_) {
        if (are_few || out.jobs.size() != 1) {
            weigh_against_all(pair, out, best);
            continue;
        }
        while (nearest + 1 < taken_.size() && out.duration - taken_[nearest].duration > ideal) {
            ++nearest;
        }
        const Index drawn = random_.below(count_of(taken_));
        weigh(pair, out, taken_[nearest], best);
        if (nearest > 0) weigh(pair, out, taken_[nearest - 1], best);
        weigh(pair, out, taken_.front(), best);
        weigh(pair, out, taken_[drawn], best);
        spent_ += 35;
    }
}

void WeightedSearch::weigh_against_all(Pair& pair, const Offer& out, Move& best) {
    for (const Offer& in : taken_) weigh(pair, out, in, best);
    spent_ += 5 * Work(taken_.size());
}

// Makes this exchange the best move if it is. The cheapest part of its penalty is worked out first,
// and most exchanges fail on that alone.
inline void WeightedSearch::weigh(Pair& pair, const Offer& out, const Offer& in, Move& best) {
    const Index giver = pair.giver.machine;
    const Index taker = pair.taker.machine;
    Time giver_load = pair.giver.load - out.freed + in.added;
    Time taker_load = pair.taker.load - in.freed + out.added;
    double moves = 0;
    if (!data_.homes.empty()) moves = penalties_.of_moves(usage_.moves() + out.moves + in.moves);
    double loads_and_moves = load_penalty(pair, giver_load, taker_load) + moves;
    if (loads_and_moves >= pair.to_beat) return;

    spent_ += 8 + 2 * data_.resources + group_work_;
    const double enough = pair.to_beat - loads_and_moves;
    const double others = penalties_.of_other_limits(giver, taker, out, in, enough);
    if (loads_and_moves + others >= pair.to_beat) return;

    // Where the two blocks share a setup, the loads above are too low.
    if (!data_.setups.empty()) {
        giver_load += setups_kept(giver, out.jobs, in.jobs);
        taker_load += setups_kept(taker, in.jobs, out.jobs);
        loads_and_moves = load_penalty(pair, giver_load, taker_load) + moves;
        spent_ += 20 * Work(out.jobs.size() + in.jobs.size());
        if (loads_and_moves + others >= pair.to_beat) return;
    }
    if (only_swaps_roles(pair, out, in)) return;
    pair.to_beat = loads_and_moves + others;
    best = {pair.before - pair.to_beat, giver, taker, out.jobs, in.jobs};
}

// The penalty of the pair at these loads. The two loads together change only by setups.
inline double WeightedSearch::load_penalty(const Pair& pair, Time giver_load,
                                           Time taker_load) const {
    const double of_giver = pair.giver.weight * overrun(giver_load, capacity_);
    const double of_taker = pair.taker.weight * overrun(taker_load, capacity_);
    const Time more_setups = (giver_load - pair.giver.load) + (taker_load - pair.taker.load);
    return of_giver + of_taker + pair.setup_weight * double(more_setups);
}

// The cost of the setups that the leaving jobs would free, but that the coming ones need.
Time WeightedSearch::setups_kept(Index machine, Indices leaving, Indices coming) const {
    Time cost = 0;
    for_each_group(data_.setups, leaving, [&](Index setup, Index members) {
        const bool is_freed = usage_.in_setup(setup, machine) <= members;
        if (!is_freed) return;
        if (count_in_group(data_.setups, coming, setup) > 0) cost += data_.setup_costs[setup];
    });
    return cost;
}

// Two like machines that exchange all their jobs only exchange their weights.
bool WeightedSearch::only_swaps_roles(const Pair& pair, const Offer& out, const Offer& in) const {
    const Index a = pair.giver.machine;
    const Index b = pair.taker.machine;
    if (out.jobs.size() != solution_.jobs(a).size()) return false;
    if (in.jobs.size() != solution_.jobs(b).size()) return false;
    if (out.moves + in.moves != 0) return false;
    return data_.machines[a] == data_.machines[b] &&
           std::ranges::equal(data_.limit(a), data_.limit(b));
}

void WeightedSearch::apply(const Move& move) {
    moved_.assign(move.given.begin(), move.given.end());
    moved_.insert(moved_.end(), move.taken.begin(), move.taken.end());
    solution_.exchange(move.machine, move.partner, moved_);
    for (const Index job : moved_) classify_job(job);
    for (const Index machine : {move.machine, move.partner}) {
        blocks_.forget(machine);
        classify_machine(machine);
    }
    spent_ += 60 + 60 * Work(moved_.size());
}

void WeightedSearch::classify_machine(Index machine) {
    const Time load = usage_.load(machine);
    violated_.set(machine, load > capacity_ || !usage_.is_feasible(machine));
    underloaded_.set(machine, load < capacity_);
}

void WeightedSearch::classify_job(Index job) {
    const Index home = data_.best_home(job);
    displaced_.set(job, home != kNone && home != usage_.machine_of(job));
}

}  // namespace makespan
