#include "cycles/placement.hpp"

#include <algorithm>
#include <bit>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

Placement::Placement(const ProblemData& data)
    : data_(data),
      usage_(data),
      jobs_(data.machines.size()),
      place_(data.jobs()),
      jobs_by_setup_(data.setups.transposed(count_of(data.setup_costs))),
      words_(divide_up(machines(), 64)),
      row_of_group_(data.conflict_groups, kNone) {
    std::vector<Time> sizes(data.conflict_groups);
    for (Index job = 0; job < data.jobs(); ++job) {
        for (const Index group : data.conflicts[job]) ++sizes[group];
    }
    Index rows = 0;
    for (Index group = 0; group < data.conflict_groups; ++group) {
        if (sizes[group] * tuning::kLargeGroupOneIn < machines()) continue;
        row_of_group_[group] = rows;
        ++rows;
    }
    occupied_.resize(rows * words_);
    idle_.assign(words_, ~Key{0});
}

void Placement::add(Index job, Index machine) {
    usage_.add(job, machine);
    place_[job] = count_of(jobs_[machine]);
    jobs_[machine].push_back(job);
    idle_[machine / 64] &= ~single_bit(machine % 64);
    mark_groups(job, machine);
}

void Placement::remove(Index job) {
    const Index machine = usage_.machine_of(job);
    usage_.remove(job);
    const Index last = jobs_[machine].back();
    jobs_[machine][place_[job]] = last;
    place_[last] = place_[job];
    jobs_[machine].pop_back();
    mark_groups(job, machine);
}

void Placement::mark_groups(Index job, Index machine) {
    for (const Index group : data_.conflicts[job]) {
        if (!is_large(group)) continue;
        Key& word = occupied_[row_of_group_[group] * words_ + machine / 64];
        word &= ~single_bit(machine % 64);
        if (usage_.in_group(group, machine) > 0) word |= single_bit(machine % 64);
    }
}

// The machine of some job that needs this setup, or else its home, or `kNone`.
Index Placement::draw_user(Index setup, Random& random) const {
    const Index job = random.pick(jobs_by_setup_[setup]);
    return usage_.is_placed(job) ? usage_.machine_of(job) : data_.best_home(job);
}

Indices Placement::candidates(const Bundle& bundle, Indices neighbours, Random& random,
                              Work& spent) {
    candidates_.clear();
    if (bundle.narrowest == kNone) {
        candidates_.assign(neighbours.begin(), neighbours.end());
    } else {
        const Indices eligible = data_.eligible[bundle.narrowest];
        if (count_of(eligible) <= tuning::kMostEligible) {
            for (const Index machine : eligible) propose(bundle, machine, spent);
            return candidates_;
        }
        for (const Index machine : neighbours) propose(bundle, machine, spent);
        for (Index drawn = 0; drawn < tuning::kDrawnEligible; ++drawn) {
            propose(bundle, random.pick(eligible), spent);
        }
    }
    if (!bundle.homes.empty()) {
        propose(bundle, std::ranges::max(bundle.homes, {}, &Share::amount).of, spent);
    }
    for (Index drawn = 0; drawn < tuning::kDrawnUsers && !bundle.setups.empty(); ++drawn) {
        const Index setup = bundle.setups[random.below(count_of(bundle.setups))].of;
        propose(bundle, draw_user(setup, random), spent);
    }
    rows_.clear();
    propose_unoccupied(bundle, tuning::kDrawnUnoccupied, random, spent);
    return candidates_;
}

Indices Placement::compatible(const Bundle& bundle, Random& random, Work& spent) {
    candidates_.clear();
    rows_.assign(1, idle_.data());
    propose_unoccupied(bundle, tuning::kDrawnPartners, random, spent);
    return candidates_;
}

void Placement::propose(const Bundle& bundle, Index machine, Work& spent) {
    spent += 15;
    if (machine == kNone || std::ranges::count(candidates_, machine) > 0) return;
    if (bundle.narrowest != kNone) {
        for (const Index job : bundle.jobs) {
            spent += 10;
            if (!data_.is_eligible(job, machine)) return;
        }
    }
    candidates_.push_back(machine);
}

// Proposes the first few machines, from a random one on, that hold none of the bundle's large
// groups, and are in none of the rows that `rows_` has already.
void Placement::propose_unoccupied(const Bundle& bundle, Index wanted, Random& random,
                                   Work& spent) {
    for (const Share& group : bundle.groups) {
        if (is_large(group.of)) rows_.push_back(&occupied_[row_of_group_[group.of] * words_]);
    }
    if (rows_.empty()) return;
    const Index first = random.below(machines());
    const int shift = first % 64;
    std::size_t word = first / 64;
    for (std::size_t scanned = 0; scanned < words_; ++scanned) {
        Key unoccupied = ~Key{0};
        for (std::size_t row = 0; row < rows_.size() && unoccupied != 0; ++row) {
            unoccupied &= ~rows_[row][word];
            spent += 2;
        }
        for (Key rest = std::rotr(unoccupied, shift); rest != 0; rest &= rest - 1) {
            const Index machine = Index(64 * word) + (std::countr_zero(rest) + shift) % 64;
            if (machine >= machines()) continue;
            propose(bundle, machine, spent);
            --wanted;
            if (wanted == 0) return;
        }
        ++word;
        if (word == words_) word = 0;
    }
}

}  // namespace makespan
