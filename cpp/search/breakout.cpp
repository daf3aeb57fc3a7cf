#include "search/breakout.hpp"

#include <algorithm>
#include <cstdint>

#include "search/ideal_shift.hpp"
#include "search/params.hpp"

namespace makespan {

using namespace params::breakout;

Breakout::Breakout(const ProblemData& data, Indices machine_of, Key seed)
    : data_(data),
      solution_(data, machine_of),
      random_(seed),
      overloaded_(solution_.machines()),
      underloaded_(solution_.machines()),
      candidates_(solution_.machines()) {
    assert(!data.distinguishes_jobs);
}

Outcome Breakout::run(Time capacity, Work work) {
    const Work end = spent_ + work;
    if (capacity != capacity_) {
        capacity_ = capacity;
        weights_.assign(solution_.machines(), 1);
        for (Index machine = 0; machine < solution_.machines(); ++machine) classify(machine);
        spent_ += 5 * Work(solution_.machines());
    }
    while (!overloaded_.empty()) {
        step();
        if (spent_ > end) break;
    }
    return overloaded_.empty() ? Outcome::kFound : Outcome::kRunning;
}

void Breakout::classify(Index machine) {
    overloaded_.set(machine, solution_.load(machine) > capacity_);
    underloaded_.set(machine, solution_.load(machine) < capacity_);
}

// Considers as partners `machine_at(k)` for k below `count`: all in rotation if they are few, and
// otherwise some at random.
template <class MachineAt>
void Breakout::consider_some(Index over, Index count, MachineAt machine_at, Move& best) {
    if (count == 0) return;
    const bool tries_all = count <= kPartners;
    Index at = tries_all ? random_.below(count) : 0;
    for (Index tried = 0; tried < std::min(count, kPartners); ++tried) {
        if (tries_all) {
            at = at + 1 == count ? 0 : at + 1;
        } else {
            at = random_.below(count);
        }
        const Index partner = machine_at(at);
        if (partner != over) consider(over, partner, best);
    }
}

void Breakout::step() {
    const Index over = overloaded_.draw(random_);
    assert(solution_.load(over) > capacity_);
    const auto underloaded_machine = [&](Index at) { return underloaded_[at]; };
    const auto any_machine = [](Index at) { return at; };

    Move best;
    // Among many machines, those drawn from all could miss the few that have room.
    if (solution_.machines() > kPartners) {
        consider_some(over, underloaded_.size(), underloaded_machine, best);
    }
    consider_some(over, solution_.machines(), any_machine, best);
    spent_ += 50;
    if (best.partner != kNone) {
        apply(over, best);
    } else {
        reweigh(over);
    }
}

// At a local minimum the overloaded machine gains weight, and one that is not may lose some.
void Breakout::reweigh(Index over) {
    const bool has_other_jobs = count_of(solution_.jobs(over)) > kCandidateJobs;
    if (has_other_jobs) candidates_[over].subsets.clear();  // so that others are drawn
    weights_[over] = std::min(kLargestWeight, weights_[over] * kWeightGrowth);
    const Index other = random_.below(solution_.machines());
    if (solution_.load(other) <= capacity_) {
        weights_[other] = 1 + (weights_[other] - 1) * kWeightDecay;
    }
}

// The cost is convex in the net shift, so for each subset given, only the two subsets taken that
// come nearest to the best shift matter.
void Breakout::consider(Index over, Index partner, Move& best) {
    const Time excess = solution_.load(over) - capacity_;
    const Time room = capacity_ - solution_.load(partner);
    const double own_weight = weights_[over];
    const double partner_weight = weights_[partner];
    const auto cost_after = [&](Time shift) {
        const double own_overload = double(positive_part(excess - shift));
        const double partner_overload = double(positive_part(shift - room));
        return own_weight * own_overload + partner_weight * partner_overload;
    };
    const Time ideal = ideal_shift(excess, room, own_weight, partner_weight);
    const double before = cost_after(0);
    spent_ += 10;
    if (before - cost_after(ideal) <= best.gain) return;

    const std::vector<Subset>& given = candidates(over).subsets;
    const std::vector<Subset>& taken = candidates(partner).subsets;
    // Two like machines that exchange all their jobs only exchange their weights.
    const bool are_alike = data_.machines[over].initial == data_.machines[partner].initial;
    const Time swapping_shift = are_alike ? solution_.load(over) - solution_.load(partner) : 0;
    const auto weigh = [&](const Subset& out, const Subset& in) {
        const Time shift = out.sum - in.sum;
        const double gain = before - cost_after(shift);
        if (gain <= best.gain) return;
        const bool gives_all = &out == &given.back();
        if (gives_all && shift == swapping_shift) return;
        if (!solution_.allows(over, partner, out.count - in.count)) return;
        best = {gain, partner, out.members, in.members};
    };

    std::size_t nearest = 0;  // both lists rise, so this only moves on
    for (const Subset& out : given) {
        while (nearest < taken.size() && out.sum - taken[nearest].sum > ideal) ++nearest;
        if (nearest < taken.size()) weigh(out, taken[nearest]);
        if (nearest > 0) weigh(out, taken[nearest - 1]);
    }
    spent_ += 6 * Work(given.size()) + 2 * Work(taken.size());
}

void Breakout::apply(Index over, const Move& move) {
    moved_.clear();
    take_candidates(over, move.given);
    take_candidates(move.partner, move.taken);
    solution_.exchange(over, move.partner, moved_);
    assert(solution_.usage().is_feasible(over) && solution_.usage().is_feasible(move.partner));
    classify(over);
    classify(move.partner);
    spent_ += 100;
}

// Adds these of the machine's candidates to `moved_`. Its subsets are out of date from then on.
void Breakout::take_candidates(Index machine, std::uint32_t members) {
    Candidates& own = candidates_[machine];
    for (Index k = 0; k < count_of(own.jobs); ++k) {
        if (has_bit(members, k)) moved_.push_back(own.jobs[k]);
    }
    own.subsets.clear();
}

// The machine's candidates, which are drawn anew if they are out of date.
const Breakout::Candidates& Breakout::candidates(Index machine) {
    Candidates& own = candidates_[machine];
    if (!own.subsets.empty()) return own;
    own.jobs = solution_.jobs(machine);
    spent_ += count_of(own.jobs);
    random_.sample(own.jobs, kCandidateJobs);
    own.subsets.assign(1, Subset{});
    for (Index k = 0; k < count_of(own.jobs); ++k) {
        const Index job = own.jobs[k];
        // Without limits on the counts, one subset for each sum is enough.
        const Index count = data_.has_cardinality ? data_.count(job) : 0;
        const Subset single{.sum = data_.durations[job], .members = 1u << k, .count = count};
        add_choice(own.subsets, single, scratch_);
    }
    spent_ += 50 + 10 * Work(own.subsets.size());
    return own;
}

}  // namespace makespan
