#include "search/exact_cover.hpp"

#include <algorithm>
#include <bit>

#include "search/branching.hpp"
#include "search/params.hpp"

namespace makespan {

using namespace params::exact_cover;

ExactCover::ExactCover(const Patterns& patterns, Time capacity, bool is_guided)
    : patterns_(patterns),
      halves_(patterns.halves),
      data_(halves_.data),
      capacity_(capacity),
      is_guided_(is_guided),
      pool_(patterns.within(capacity)) {
    spent_ += 1000 + 60 * Work(pool_.size());
    Index class_first = 0;
    for_each_bit(halves_.all, [&](Index bit) {
        if (halves_.class_firsts.has(bit)) class_first = bit;
        const Key class_so_far = class_of_[class_first] | word_of(bit);
        for (Index alike = class_first; alike <= bit; ++alike) class_of_[alike] = class_so_far;
    });
}

Outcome ExactCover::run(Work work) {
    const Work end = spent_ + work;
    while (outcome_ == Outcome::kRunning && spent_ <= end) {
        if (nodes_.empty()) {
            open_root();
        } else if (branches_.size() > nodes_.back().first_branch) {
            descend();
        } else {
            nodes_.pop_back();
            drop_branch();
        }
    }
    return outcome_;
}

void ExactCover::lower_capacity(Time capacity) {
    assert(capacity <= capacity_);
    if (!nodes_.empty()) pool_.resize(nodes_.front().end);
    spent_ += 10 * Work(pool_.size());
    for (Pattern& pattern : pool_) pattern.idle -= capacity_ - capacity;
    const Time idle = patterns_.idle(capacity);
    std::erase_if(pool_, [&](const Pattern& pattern) {
        const bool has_failed = pattern.size == 0;
        return has_failed || pattern.idle < 0 || pattern.idle > idle;
    });
    nodes_.clear();
    branches_.clear();
    capacity_ = capacity;
    outcome_ = Outcome::kRunning;
}

void ExactCover::open_root() {
    unused_.clear();
    for (const std::vector<Index>& machines : patterns_.types)
        unused_.push_back(count_of(machines));
    const Time idle = patterns_.idle(capacity_);
    if (largest_initial_load() > capacity_ || idle < 0) {
        outcome_ = Outcome::kExhausted;
    } else {
        open(0, halves_.all, idle);
    }
}

// Makes a node of the patterns from `first` on. One without branches is a dead end.
void ExactCover::open(std::size_t first, const JobSet& waiting, Time idle) {
    if (waiting.empty() && may_leave_unused(idle)) {
        outcome_ = Outcome::kFound;
        return;
    }
    nodes_.push_back({first, pool_.size(), branches_.size(), waiting, idle});
    const Node& node = nodes_.back();
    const std::span<Pattern> patterns = patterns_of(node);
    spent_ += 60 + 2 * Work(patterns.size());
    if (patterns.empty() || waiting.empty()) return;

    // A pattern that has any job of a class has its first, so only those need be looked at.
    JobSet candidates = waiting & halves_.class_firsts;
    const Holders holders(patterns);
    if (!holders.cover(candidates)) return;
    if (is_guided_ && patterns.size() > kFewPatterns) {
        candidates = candidates & likeliest_jobs(patterns, node);
    }
    list_branches(node, holders.rarest(candidates));
}

// Whether the machines that have no pattern may all stay empty.
bool ExactCover::may_leave_unused(Time idle) const {
    for (Index type = 0; type < count_of(unused_); ++type) {
        if (unused_[type] == 0) continue;
        const Time room = capacity_ - limits(type).initial;
        if (limits(type).min_jobs != 0 || room > idle) return false;
    }
    return true;
}

// Weighs the node's patterns, and returns the jobs of the likeliest.
JobSet ExactCover::likeliest_jobs(std::span<Pattern> patterns, const Node& node) {
    const bool is_root = nodes_.size() == 1;
    if (is_root) discount_idle_room(patterns, node.idle, count_of(data_.machines));
    const Work wanted_rounds = is_root ? kRootRounds : kNodeRounds;
    const Work affordable_rounds = kMostWeighing / Work(patterns.size());
    const Work rounds = std::clamp<Work>(affordable_rounds, 1, wanted_rounds);
    spent_ += 25 * rounds * Work(patterns.size());
    return scale_shares(patterns, node.waiting, class_of_, Index(rounds));
}

// Makes a branch of each pattern that holds the job at `bit`. The one to try first comes last: that
// with the largest share if the search is guided, and else that with the least idle room.
void ExactCover::list_branches(const Node& node, Index bit) {
    for (std::size_t end = node.end; end > node.first; --end) {
        if (pool_[end - 1].jobs.has(bit)) branches_.push_back(end - 1);
    }
    const std::span<std::size_t> own = std::span(branches_).subspan(node.first_branch);
    if (is_guided_) {
        std::ranges::sort(own, [&](std::size_t a, std::size_t b) {
            if (pool_[a].share != pool_[b].share) return pool_[a].share < pool_[b].share;
            return a > b;
        });
    }
    const std::span<const Pattern> patterns = patterns_of(node);
    if (sieves_.size() < nodes_.size()) sieves_.resize(nodes_.size());
    spent_ += sieves_[nodes_.size() - 1].prepare(patterns, count_of(own));
    const Work work_per_branch = is_guided_ ? 30 : 10;
    spent_ += 40 + Work(patterns.size()) + work_per_branch * Work(own.size());
}

// Gives a machine the pattern of the top node's last branch, and opens the node below.
void ExactCover::descend() {
    const Node node = nodes_.back();
    const Pattern chosen = pool_[branches_.back()];
    assert(chosen.idle <= node.idle && unused_[chosen.type] > 0);
    --unused_[chosen.type];
    const std::size_t most_pooled = node.end + (node.end - node.first);
    if (most_pooled > kLargestPool) {
        outcome_ = Outcome::kTooLarge;
        return;
    }
    const JobSet waiting = without(node.waiting, chosen.jobs);
    const Time idle = node.idle - chosen.idle;
    const Index used_up_type = unused_[chosen.type] == 0 ? chosen.type : kNone;
    inherit_patterns(node, waiting, idle, used_up_type);
    open(node.end, waiting, idle);
}

// Puts after the parent's patterns those of them that are still possible in its child.
void ExactCover::inherit_patterns(const Node& parent, const JobSet& waiting, Time idle,
                                  Index used_up_type) {
    pool_.resize(parent.end);
    const std::span<const Pattern> patterns = patterns_of(parent);
    const auto too_idle = std::ranges::upper_bound(patterns, idle, {}, &Pattern::idle);
    const std::span<const Pattern> affordable(patterns.begin(), too_idle);
    const JobSet taken = parent.waiting.except(waiting);
    spent_ += sieves_[nodes_.size() - 1].disjoint(affordable, taken, places_);

    // The next machine must leave no more jobs than those after it can take. A size of at least 1
    // also keeps out the patterns that have failed.
    const Time later_machines = count_of(data_.machines) - count_of(nodes_) - 1;
    const Time least_size = std::max<Time>(1, waiting.size() - halves_.most_jobs * later_machines);
    for (const Index place : places_) {
        const Pattern& pattern = pool_[parent.first + place];
        if (pattern.size >= least_size && pattern.type != used_up_type) pool_.push_back(pattern);
    }
    spent_ += 100 + 6 * Work(places_.size());
}

// A node has just been closed, so the branch that led to it has failed.
void ExactCover::drop_branch() {
    if (nodes_.empty()) {
        pool_.clear();
        outcome_ = Outcome::kExhausted;
        return;
    }
    Pattern& failed = pool_[branches_.back()];
    ++unused_[failed.type];
    failed.size = 0;  // which keeps it from the later branches
    branches_.pop_back();
}

// Alike jobs are taken from the top, so that those left are again the lowest.
JobSet ExactCover::without(JobSet waiting, const JobSet& taken) const {
    for_each_bit(taken, [&](Index bit) {
        Key& word = waiting.words[half_of(bit)];
        const Key highest_alike = std::bit_floor(word & class_of_[bit]);
        word &= ~highest_alike;
    });
    return waiting;
}

// The pattern that the node at this depth is trying, which is that of its last branch.
const Pattern& ExactCover::chosen_at(std::size_t depth) const {
    const bool is_top = depth + 1 == nodes_.size();
    const std::size_t branches_end = is_top ? branches_.size() : nodes_[depth + 1].first_branch;
    return pool_[branches_[branches_end - 1]];
}

Time ExactCover::write(std::span<Index> machine_of) const {
    assert(outcome_ == Outcome::kFound);
    Time makespan = largest_initial_load();
    std::vector<Index> used(unused_.size());
    for (std::size_t depth = 0; depth < nodes_.size(); ++depth) {
        const Pattern& pattern = chosen_at(depth);
        const Index machine = patterns_.types[pattern.type][used[pattern.type]];
        ++used[pattern.type];
        const JobSet& waiting = nodes_[depth].waiting;
        const JobSet taken = waiting.except(without(waiting, pattern.jobs));
        for_each_bit(taken, [&](Index bit) { machine_of[halves_.job_at[bit]] = machine; });
        makespan = std::max(makespan, capacity_ - pattern.idle);
    }
    return makespan;
}

}  // namespace makespan
