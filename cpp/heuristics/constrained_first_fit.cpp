#include "heuristics/constrained_first_fit.hpp"

#include <algorithm>
#include <limits>

#include "model/bit_matrix.hpp"

namespace makespan {
namespace {

constexpr Index kTimeLeft = 0;  // the first dimension
constexpr Work kTreeNodeWork = 5;
constexpr Work kBlockWork = 100;

// Rounding keeps the order of any two amounts, so the tree never hides a machine that has room.
double share_of(Time amount, Time limit) {
    if (limit == 0) return 1;
    return double(amount) / double(limit);
}

}  // namespace

ConstrainedFirstFit::ConstrainedFirstFit(const ProblemData& data, Time capacity, Indices order,
                                         Indices start)
    : data_(data),
      dimensions_(1 + Index(data.has_cardinality) + data.resources),
      blocks_(Index(std::bit_ceil(Key(data.jobs() / kWordBits + 1)))),
      limits_{capacity},
      needs_(dimensions_ + 1),
      of_group_(data.conflict_groups),
      of_setup_(data.setup_costs.size()),
      barred_(blocks_),
      machine_of_(data.jobs(), kNone) {
    if (data.has_cardinality) limits_.push_back(data.machines[0].max_jobs);
    limits_.insert(limits_.end(), data.limit(0).begin(), data.limit(0).end());
    most_left_.assign(2 * std::size_t(blocks_) * needs_.size(), std::numeric_limits<double>::max());

    for (const Index job : order) {
        const Index machine = start[job];
        if (machine != kNone && has_room(job, machine) && !has_conflict(job, machine)) {
            place(job, machine);
        } else {
            waiting_.push_back(job);
        }
    }
    std::ranges::reverse(waiting_);
    for (Index block = 0; block * kWordBits < machines_; ++block) refresh(block);
}

Outcome ConstrainedFirstFit::run(Work work) {
    const Work last = plus(spent_, work);
    while (!waiting_.empty()) {
        if (spent_ >= last) return Outcome::kRunning;
        const Index job = waiting_.back();
        waiting_.pop_back();
        const Index machine = first_machine(job);
        place(job, machine);
        refresh(machine / kWordBits);
    }
    return Outcome::kFound;
}

Time ConstrainedFirstFit::write(std::span<Index> machine_of) const {
    std::ranges::copy(machine_of_, machine_of.begin());
    Time makespan = 0;
    for (Index machine = 0; machine < machines_; ++machine) {
        makespan = std::max(makespan, limits_[kTimeLeft] - left(machine)[kTimeLeft]);
    }
    return makespan;
}

void ConstrainedFirstFit::add_to(MachineSet& set, Index machine) {
    const Index block = machine / kWordBits;
    auto at = std::ranges::lower_bound(set, block, {}, &BlockMembers::block);
    if (at == set.end() || at->block != block) at = set.insert(at, {block, 0});
    at->machines |= single_bit(machine % kWordBits);
}

bool ConstrainedFirstFit::is_in(const MachineSet& set, Index machine) {
    const Index block = machine / kWordBits;
    const auto at = std::ranges::lower_bound(set, block, {}, &BlockMembers::block);
    return at != set.end() && at->block == block && has_bit(at->machines, machine % kWordBits);
}

void ConstrainedFirstFit::place(Index job, Index machine) {
    machine_of_[job] = machine;
    machines_ = std::max(machines_, machine + 1);
    while (count_of(scarcest_) <= machine || count_of(scarcest_) % kWordBits != 0) {
        left_.insert(left_.end(), limits_.begin(), limits_.end());
        scarcest_.push_back(1);
    }

    Time* const own = left(machine);
    own[kTimeLeft] -= data_.durations[job];
    for (const Index setup : data_.setups[job]) {
        if (!is_in(of_setup_[setup], machine)) own[kTimeLeft] -= data_.setup_costs[setup];
        add_to(of_setup_[setup], machine);
    }
    Index dimension = 1;
    if (data_.has_cardinality) own[dimension++] -= data_.count(job);
    for (const Time use : data_.use(job)) own[dimension++] -= use;
    for (const Index group : data_.conflicts[job]) add_to(of_group_[group], machine);

    for (Index d = 0; d < dimensions_; ++d) {
        scarcest_[machine] = std::min(scarcest_[machine], share_of(own[d], limits_[d]));
    }
    spent_ += kTreeNodeWork * (dimensions_ + count_of(data_.conflicts[job]));
}

bool ConstrainedFirstFit::has_room(Index job, Index machine) const {
    if (machine >= machines_) return true;
    const Time* const own = left(machine);
    Time load = data_.durations[job];
    if (load > own[kTimeLeft]) return false;
    Index dimension = 1;
    if (data_.has_cardinality && data_.count(job) > own[dimension++]) return false;
    for (const Time use : data_.use(job)) {
        if (use > own[dimension++]) return false;
    }
    for (const Index setup : data_.setups[job]) {
        if (!is_in(of_setup_[setup], machine)) load += data_.setup_costs[setup];
    }
    return load <= own[kTimeLeft];
}

bool ConstrainedFirstFit::has_conflict(Index job, Index machine) const {
    return std::ranges::any_of(data_.conflicts[job],
                               [&](Index group) { return is_in(of_group_[group], machine); });
}

// The tree finds the first machine with room for all of the job's setups. An earlier one can only
// be among those that have paid some of them.
Index ConstrainedFirstFit::first_machine(Index job) {
    for (const Index group : data_.conflicts[job]) {
        for (const auto [block, machines] : of_group_[group]) barred_[block] |= machines;
        spent_ += 2 * count_of(of_group_[group]);
    }
    set_needs(job);
    Index first = first_below(1, job);
    assert(first != kNone);
    for (const Index setup : data_.setups[job]) {
        for (const BlockMembers paid : of_setup_[setup]) {
            if (paid.block * kWordBits > first) break;
            ++spent_;
            if (most_left(blocks_ + paid.block)[kTimeLeft] < double(data_.durations[job])) continue;
            const Index machine = first_among(paid, job);
            if (machine != kNone) first = std::min(first, machine);
        }
    }
    for (const Index group : data_.conflicts[job]) {
        for (const BlockMembers members : of_group_[group]) barred_[members.block] = 0;
    }
    return first;
}

Index ConstrainedFirstFit::first_below(Index node, Index job) {
    spent_ += kTreeNodeWork;
    const double* const most = most_left(node);
    for (Index d = 0; d <= dimensions_; ++d) {
        if (most[d] < needs_[d]) return kNone;
    }
    if (node >= blocks_) return first_among({node - blocks_, ~Key{0}}, job);
    const Index machine = first_below(2 * node, job);
    if (machine != kNone) return machine;
    return first_below(2 * node + 1, job);
}

Index ConstrainedFirstFit::first_among(BlockMembers candidates, Index job) {
    Key rest = candidates.machines & ~barred_[candidates.block];
    for (; rest != 0; rest &= rest - 1) {
        spent_ += 3;
        const Index machine = candidates.block * kWordBits + std::countr_zero(rest);
        if (has_room(job, machine)) return machine;
    }
    return kNone;
}

void ConstrainedFirstFit::set_needs(Index job) {
    double least_share = 1;
    Index dimension = 0;
    const auto add_need = [&](Time need) {
        needs_[dimension] = double(need);
        least_share = std::min(least_share, share_of(need, limits_[dimension]));
        ++dimension;
    };
    Time load = data_.durations[job];
    for (const Index setup : data_.setups[job]) load += data_.setup_costs[setup];
    add_need(load);
    if (data_.has_cardinality) add_need(data_.count(job));
    for (const Time use : data_.use(job)) add_need(use);
    needs_[dimensions_] = least_share;
}

// Works out the block's node again, and the nodes above it.
void ConstrainedFirstFit::refresh(Index block) {
    const Index first = block * kWordBits;
    Index node = blocks_ + block;
    for (Index d = 0; d < dimensions_; ++d) {
        Time most = 0;
        for (Index k = 0; k < kWordBits; ++k) most = std::max(most, left(first + k)[d]);
        most_left(node)[d] = double(most);
    }
    most_left(node)[dimensions_] = std::ranges::max(std::span(scarcest_).subspan(first, kWordBits));
    for (node /= 2; node > 0; node /= 2) {
        for (Index d = 0; d <= dimensions_; ++d) {
            most_left(node)[d] = std::max(most_left(2 * node)[d], most_left(2 * node + 1)[d]);
        }
    }
    spent_ += kBlockWork * (dimensions_ + 1);
}

}  // namespace makespan
