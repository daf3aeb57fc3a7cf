#include "search/walk.hpp"

namespace makespan {
namespace {

constexpr Index kOfferedJobs = 7;
constexpr Index kPartners = 24;
constexpr double kGrowth = 1.2;
constexpr double kDecay = 0.95;
constexpr double kHeaviest = 1e30;

}  // namespace

void Walk::Roster::set(Index machine, bool member) {
    if (member == (place_[machine] >= 0)) return;
    if (member) {
        place_[machine] = count_of(members);
        members.push_back(machine);
    } else {
        members[place_[machine]] = members.back();
        place_[members.back()] = place_[machine];
        members.pop_back();
        place_[machine] = -1;
    }
}

Walk::Walk(const Shop& shop, std::span<const Index> machine_of, Key seed)
    : shop_(shop),
      layout_(shop, machine_of),
      random_(seed),
      overloaded_(layout_.machines()),
      roomy_(layout_.machines()),
      offers_(layout_.machines()) {}

Outcome Walk::run(Time capacity, Work work) {
    const Work end = spent_ + work;
    if (capacity != capacity_) {
        capacity_ = capacity;
        weights_.assign(layout_.machines(), 1);
        for (Index i = 0; i < layout_.machines(); ++i) enrol(i);
        spent_ += 5 * Work(layout_.machines());
    }
    while (!overloaded_.members.empty()) {
        step();
        if (spent_ > end) break;
    }
    return overloaded_.members.empty() ? Outcome::kFound : Outcome::kRunning;
}

void Walk::enrol(Index machine) {
    overloaded_.set(machine, layout_.load(machine) > capacity_);
    roomy_.set(machine, layout_.load(machine) < capacity_);
}

void Walk::step() {
    const Index over = overloaded_.members[random_.below(count_of(overloaded_.members))];
    Trade best{0};
    const auto scan = [&](Index count, auto machine_at) {
        const bool all = count <= kPartners;
        Index at = all && count > 0 ? random_.below(count) : 0;
        for (Index tried = 0; tried < std::min(count, kPartners); ++tried) {
            at = all ? (at + 1 == count ? 0 : at + 1) : random_.below(count);
            if (machine_at(at) != over) consider(over, machine_at(at), best);
        }
    };
    if (layout_.machines() > kPartners) {
        scan(count_of(roomy_.members), [&](Index at) { return roomy_.members[at]; });
    }
    scan(layout_.machines(), [](Index at) { return at; });
    spent_ += 50;
    if (best.partner >= 0) return apply(over, best);

    if (count_of(layout_.jobs(over)) > kOfferedJobs) offers_[over].subsets.clear();
    weights_[over] = std::min(kHeaviest, weights_[over] * kGrowth);
    const Index other = random_.below(layout_.machines());
    if (layout_.load(other) <= capacity_) weights_[other] = 1 + (weights_[other] - 1) * kDecay;
}

// The cost is convex in the net shift, so for each subset given, only the two subsets taken that
// come nearest to the best shift matter.
void Walk::consider(Index over, Index partner, Trade& best) {
    const Time excess = layout_.load(over) - capacity_, room = capacity_ - layout_.load(partner);
    const double here = weights_[over], there = weights_[partner];
    const auto cost = [&](Time shift) {
        return here * double(std::max<Time>(0, excess - shift)) +
               there * double(std::max<Time>(0, shift - room));
    };
    const Time aim = here > there || room >= excess ? excess : room;
    const double before = cost(0);
    spent_ += 10;
    if (before - cost(aim) <= best.gain) return;

    const auto &given = offers(over).subsets, &taken = offers(partner).subsets;
    // Two machines that trade everything only trade their weights.
    const bool twins = shop_.machines[over].initial == shop_.machines[partner].initial;
    const Time mirror = twins ? layout_.load(over) - layout_.load(partner) : 0;
    const auto weigh = [&](const Subset& out, const Subset& in) {
        const double gain = before - cost(out.sum - in.sum);
        if (gain <= best.gain) return;
        if (out.sum - in.sum == mirror && &out == &given.back()) return;
        if (layout_.allows(over, partner, out.count - in.count)) {
            best = {gain, partner, out.members, in.members};
        }
    };
    std::size_t at = 0;
    for (const Subset& out : given) {
        while (at < taken.size() && out.sum - taken[at].sum > aim) ++at;
        if (at < taken.size()) weigh(out, taken[at]);
        if (at > 0) weigh(out, taken[at - 1]);
    }
    spent_ += 6 * Work(given.size()) + 2 * Work(taken.size());
}

void Walk::apply(Index over, const Trade& trade) {
    crossing_.clear();
    for (const auto& [machine, members] : {std::pair{over, trade.given}, {trade.partner, trade.taken}}) {
        const auto& jobs = offers_[machine].jobs;
        for (Index i = 0; i < count_of(jobs); ++i) {
            if (members >> i & 1) crossing_.push_back(jobs[i]);
        }
        offers_[machine].subsets.clear();
    }
    layout_.exchange(over, trade.partner, crossing_);
    enrol(over);
    enrol(trade.partner);
    spent_ += 100;
}

const Walk::Offers& Walk::offers(Index machine) {
    Offers& own = offers_[machine];
    if (!own.subsets.empty()) return own;
    own.jobs = layout_.jobs(machine);
    spent_ += count_of(own.jobs);
    random_.sample(own.jobs, kOfferedJobs);
    own.subsets.assign(1, {});
    for (Index i = 0; i < count_of(own.jobs); ++i) {
        const Index job = own.jobs[i];
        const Index count = shop_.counted ? shop_.count(job) : 0;
        add_choice(own.subsets, {shop_.durations[job], 1u << i, count}, scratch_);
    }
    spent_ += 50 + 10 * Work(own.subsets.size());
    return own;
}

}  // namespace makespan
