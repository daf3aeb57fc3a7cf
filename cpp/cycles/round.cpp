#include "cycles/round.hpp"

#include <algorithm>
#include <utility>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

Round::Round(const ProblemData& data, Placement& placement, const Costs& costs,
             Selection& selection, Random& random, Work& spent)
    : data_(data),
      placement_(placement),
      costs_(costs),
      selection_(selection),
      random_(random),
      spent_(spent),
      bundler_(data),
      member_of_(data.machines.size(), kNone),
      bundles_(data.machines.size()),
      own_costs_(data.machines.size()) {}

Index Round::members_around(Index troubled) const {
    const Index worth_a_review = placement_.machines() / tuning::kMembersOneIn;
    return std::max(
        {tuning::kLeastMembers, worth_a_review, tuning::kMembersPerTroubled * troubled});
}

double Round::play(RoundKind kind, Indices troubled, bool keeps_budget) {
    const Time spare_moves = data_.max_moves - placement_.usage().moves();
    selection_.begin_round(kind, spent_);
    if (troubled.empty()) {
        gather_all();
    } else {
        gather_around(troubled);
    }
    const Index members = count_of(members_);
    for (Index member = 0; member < members; ++member) {
        const Bundle& bundle = bundles_[member];
        for (const Index job : bundle.jobs) placement_.remove(job);
        own_costs_[member] = costs_.of_adding(bundle, members_[member]);
        spent_ += 100 + Work(bundle.jobs.size()) * (100 + 3 * data_.resources);
        spent_ += 5 * bundle.lookup_work();
    }
    rank_givers();

    assignment_.clear();
    for (Index member = 0; member < members; ++member) {
        assignment_.add_row(own_costs_[member]);
        if (bundles_[member].jobs.empty()) {
            add_empty_edges(member);
        } else {
            add_edges(member);
        }
        add_star_edges(member, troubled);
    }
    const double saved = assignment_.solve(spent_);

    takers_.clear();
    for (Index member = 0; member < members; ++member) {
        takers_.push_back(assignment_.column_of(member));
    }
    has_refused_moves_ = false;
    if (keeps_budget && spare_moves >= 0 && !data_.homes.empty()) keep_move_budget(spare_moves);
    for (Index member = 0; member < members; ++member) {
        for (const Index job : bundles_[member].jobs)
            placement_.add(job, members_[takers_[member]]);
        member_of_[members_[member]] = kNone;
    }
    members_.clear();
    return saved;
}

void Round::gather_all() {
    std::vector<Index> machines = all_indices(placement_.machines());
    for (Index left = count_of(machines); left > 0; --left) {
        std::swap(machines[left - 1], machines[random_.below(left)]);
        admit(machines[left - 1]);
    }
}

// Each machine in trouble is followed by the machines that its bundle has a tie to, and by random
// ones as its neighbours. Then come, breadth first, the ties of all of those.
void Round::gather_around(Indices troubled) {
    const Index most = members_around(count_of(troubled));
    const auto admit_ties = [&](Index member) {
        const Bundle& bundle = bundles_[member];
        if (bundle.jobs.empty()) return;
        for (const Index machine : placement_.candidates(bundle, {}, random_, spent_))
            admit(machine);
    };
    for (const Index machine : troubled) {
        admit(machine);
        admit_ties(member_of_[machine]);
        if (bundles_[member_of_[machine]].narrowest != kNone) continue;
        for (Index drawn = 1; drawn < tuning::kNeighbours; ++drawn) {
            admit(random_.below(placement_.machines()));
        }
    }
    for (Index member = 0; member < count_of(members_) && count_of(members_) < most; ++member) {
        admit_ties(member);
    }
    for (Index drawn = count_of(members_); drawn < most; ++drawn) {
        admit(random_.below(placement_.machines()));
    }
}

// The members are dealt out among the machines in trouble, and each may swap with its own. So a
// machine that only a rare job can relieve sees many.
void Round::add_star_edges(Index member, Indices troubled) {
    const Bundle& bundle = bundles_[member];
    if (troubled.empty() || bundle.narrowest != kNone) return;
    const auto add_edge = [&](Index taker) {
        if (taker == member) return;
        assignment_.add_edge(taker, costs_.of_adding(bundle, members_[taker]));
        spent_ += 25 + bundle.lookup_work();
    };
    const Index stars = count_of(troubled);
    add_edge(member_of_[troubled[member % stars]]);
    const auto found = std::ranges::lower_bound(troubled, members_[member]);
    if (found == troubled.end() || *found != members_[member]) return;
    for (Index taker = Index(found - troubled.begin()); taker < count_of(members_);
         taker += stars) {
        add_edge(taker);
    }
}

// Makes the machine a member, and chooses its bundle.
void Round::admit(Index machine) {
    if (member_of_[machine] != kNone) return;
    member_of_[machine] = count_of(members_);
    Bundle& bundle = bundles_[members_.size()];
    members_.push_back(machine);
    selection_.choose(machine, bundle.jobs, spent_);
    bundler_.add_up(bundle);
}

// Lists the members that would gain most by taking nothing, the best first.
void Round::rank_givers() {
    givers_.clear();
    for (Index member = 0; member < count_of(members_); ++member) {
        if (!bundles_[member].jobs.empty()) givers_.push_back(member);
    }
    const auto gains_more = [&](Index a, Index b) {
        return std::pair(own_costs_[a], a) > std::pair(own_costs_[b], b);
    };
    const Index empty_bundles = count_of(members_) - count_of(givers_);
    const Index kept = std::min(count_of(givers_), empty_bundles);
    std::ranges::nth_element(givers_, givers_.begin() + kept, gains_more);
    givers_.resize(kept);
    std::ranges::sort(givers_, gains_more);
    spent_ += 60 * Work(kept);
}

void Round::add_edges(Index member) {
    const Bundle& bundle = bundles_[member];
    for (const Index machine :
         placement_.candidates(bundle, neighbours_of(member), random_, spent_)) {
        const Index taker = member_of_[machine];
        if (taker == kNone || taker == member) continue;
        assignment_.add_edge(taker, costs_.of_adding(bundle, machine));
        spent_ += 25 + bundle.lookup_work();
    }
}

// The empty bundle closes a chain: its member takes a bundle, and the chain's first takes nothing.
void Round::add_empty_edges(Index member) {
    for (const Index neighbour : neighbours_of(member)) {
        if (neighbour != members_[member]) assignment_.add_edge(member_of_[neighbour], 0);
    }
    for (Index drawn = 0; drawn < tuning::kDrawnGivers && !givers_.empty(); ++drawn) {
        // Each order of magnitude of the rank is as likely, since a few may gain far the most.
        const Index bits = tuning::kLeastGiverBits + random_.below(bit_count(givers_.size()));
        const Index among_best = std::min(Index{1} << bits, count_of(givers_));
        assignment_.add_edge(givers_[random_.below(among_best)], 0);
    }
}

Indices Round::neighbours_of(Index member) const {
    const Index first = member - member % tuning::kNeighbours;
    const Index count = std::min(tuning::kNeighbours, count_of(members_) - first);
    return Indices(members_).subspan(first, count);
}

// Undoes the cycles for which the budget does not suffice, taking those that cost least first.
void Round::keep_move_budget(Time spare_moves) {
    std::vector<std::pair<Time, Index>> cycles;  // what each adds to the moves, and a member in it
    std::vector<bool> is_seen(takers_.size());
    for (Index first = 0; first < count_of(takers_); ++first) {
        if (is_seen[first] || takers_[first] == first) continue;
        Time added = 0;
        for (Index member = first; !is_seen[member]; member = takers_[member]) {
            is_seen[member] = true;
            for (const auto [home, cost] : bundles_[member].homes) {
                if (home == members_[member]) added += cost;
                if (home == members_[takers_[member]]) added -= cost;
            }
        }
        cycles.emplace_back(added, first);
    }
    std::ranges::sort(cycles);
    Time all_added = 0;
    for (auto [added, member] : cycles) {
        if (all_added + added <= spare_moves) {
            all_added += added;
            continue;
        }
        has_refused_moves_ = true;
        while (takers_[member] != member) member = std::exchange(takers_[member], member);
    }
}

}  // namespace makespan
