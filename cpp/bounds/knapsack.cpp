#include "bounds/knapsack.hpp"

#include <algorithm>
#include <functional>

#include "search/params.hpp"

namespace makespan {

using namespace params::knapsack;

void Knapsack::pose(Times sizes, Times counts, Times demand, Time least_load, Time capacity,
                    Time least_count, Time most_count) {
    limits_ = {
        .capacity = capacity,
        .most_idle = capacity - positive_part(least_load),
        .most_count = most_count,
        .most_free_places = most_count - least_count,
    };
    kinds_.clear();
    for (Index name = 0; name < count_of(sizes); ++name) {
        Time copies = demand[name];
        if (sizes[name] > 0) copies = std::min(copies, capacity / sizes[name]);
        if (counts[name] > 0) copies = std::min(copies, most_count / counts[name]);
        if (copies > 0) kinds_.push_back({name, sizes[name], counts[name], copies});
    }
    std::ranges::stable_sort(kinds_, std::greater(), &JobKind::size);
    conflicts_.assign(sizes.size(), {});
    cuts_of_.assign(sizes.size(), {});
    penalties_.clear();
}

void Knapsack::add_conflicts(const std::vector<std::pair<Index, Index>>& pairs) {
    for (const auto& [a, b] : pairs) {
        conflicts_.at(a).push_back(b);
        conflicts_.at(b).push_back(a);
    }
}

void Knapsack::add_cut(const Pattern& members, Time penalty) {
    assert(penalty >= 0);
    const Index cut = count_of(penalties_);
    for (const auto& [name, number] : members) cuts_of_.at(name).push_back({cut, number});
    penalties_.push_back(penalty);
}

void Knapsack::start(Times weights, Time threshold, Work cells) {
    // Without lower limits, a set is no worse for losing a job that is worth nothing.
    const bool has_least_load = limits_.most_idle != limits_.capacity;
    const bool has_least_count = limits_.most_free_places != limits_.most_count;
    if (!has_least_load && !has_least_count && threshold >= 0) {
        std::erase_if(kinds_, [&](const JobKind& kind) { return weights[kind.name] <= 0; });
    }
    place_of_.assign(weights.size(), kNone);
    for (Index at = 0; at < count_of(kinds_); ++at) {
        JobKind& kind = kinds_[at];
        place_of_[kind.name] = at;
        kind.weight = weights[kind.name];
        const bool excludes_itself = std::ranges::count(conflicts_[kind.name], kind.name) > 0;
        if (excludes_itself) kind.copies = 1;
    }
    table_.start(kinds_, limits_, cells);

    const Node empty_set{
        .added = {.bound = 0},
        .tried = {},
        .room = limits_.capacity,
        .places = limits_.most_count,
        .value = 0,
        .next_bound = kForever,
    };
    nodes_.assign(1, empty_set);
    members_.assign(penalties_.size(), 0);
    threshold_ = threshold;
    to_beat_ = threshold;
    bound_ = threshold;
    best_.clear();
    found_.clear();
    backtracks_ = 0;
    table_work_ = 0;
    search_work_ = 50 * Work(weights.size());
}

Outcome Knapsack::run(Work work) {
    const Work end = table_work_ + search_work_ + work;
    while (table_work_ + search_work_ < end) {
        if (!table_.is_complete()) {
            table_work_ += table_.fill_next_row();
            continue;
        }
        const bool has_child = choose_child(nodes_.back());
        if (has_child) {
            push(nodes_.back().tried);
        } else if (nodes_.size() > 1) {
            backtrack();
        } else {
            return found_.empty() ? Outcome::kExhausted : Outcome::kFound;
        }
    }
    return Outcome::kRunning;
}

// Moves `node.tried` on to the next child that could beat the best pattern, if there is one.
bool Knapsack::choose_child(Node& node) {
    if (node.next_bound <= to_beat_) return false;
    const auto is_too_long = [&](const JobKind& kind) { return kind.size > node.room; };
    const auto fitting = std::ranges::partition_point(kinds_, is_too_long);
    const Index first = std::max(node.added.kind + 1, Index(fitting - kinds_.begin()));
    const bool is_root = node.added.kind == kNone;

    Leaders leaders{.best = {.bound = to_beat_}, .second_bound = to_beat_};
    Time ceiling = kForever;
    Work work = 40;
    for (Index at = first; at < count_of(kinds_); ++at) {
        // The row before a kind bounds it and all later ones. Their own rounded bounds may be
        // higher, and are cut to it, or a child that is skipped now could later pass for tried.
        if (at % kKindsPerCeiling == 0 && !is_root) {
            const Time gain = table_.most_gain(kinds_[at - 1], node.room, node.places);
            ceiling = std::min(ceiling, node.value + gain);
            if (ceiling <= leaders.second_bound) break;
        }
        work += rank_children(node, at, ceiling, leaders);
    }
    search_work_ += work;
    node.tried = leaders.best;
    node.next_bound = leaders.second_bound;
    return leaders.best.kind != kNone;
}

// Compares with the leaders each child that adds jobs of the kind at this place. Returns the work.
inline Work Knapsack::rank_children(const Node& node, Index at, Time ceiling,
                                    Leaders& leaders) const {
    const JobKind& kind = kinds_[at];
    if (kind.barred > 0) return 0;
    const bool is_used_up = kind.uses >= kMostUses * kind.copies;
    if (is_used_up) return 0;
    Work work = 0;
    Time room = node.room;
    Time places = node.places;
    Time value = node.value;
    for (Index copies = 1; copies <= kind.copies; ++copies) {
        room -= kind.size;
        places -= kind.count;
        value += kind.weight;
        if (room < 0 || places < 0) break;
        work += 4;

        const Time without_cuts = value + table_.most_gain(kind, room, places);
        if (without_cuts > leaders.second_bound) [[unlikely]] {
            const Time bound = std::min(ceiling, without_cuts - penalty(kind, copies));
            rank_child({bound, at, copies}, node.tried, leaders);
        }
    }
    return work;
}

// Makes the child the best or the second best if it is, unless it has been tried already.
void Knapsack::rank_child(const Choice& child, const Choice& tried, Leaders& leaders) {
    if (child.bound <= leaders.second_bound || !child.comes_after(tried)) return;
    leaders.second_bound = std::min(child.bound, leaders.best.bound);
    if (child.bound > leaders.best.bound) leaders.best = child;
}

// What the cuts take for adding these jobs to the current set.
Time Knapsack::penalty(const JobKind& kind, Time copies) const {
    Time sum = 0;
    for (const auto& [cut, members] : cuts_of_[kind.name]) {
        const Time unpaired = members_[cut] % 2;
        const Time new_pairs = (unpaired + copies * members) / 2;
        sum += penalties_[cut] * new_pairs;
    }
    return sum;
}

void Knapsack::push(Choice choice) {
    const JobKind& kind = kinds_[choice.kind];
    const Node& parent = nodes_.back();
    const Node child{
        .added = choice,
        .tried = {},
        .room = parent.room - choice.copies * kind.size,
        .places = parent.places - choice.copies * kind.count,
        .value = parent.value + choice.copies * kind.weight - penalty(kind, choice.copies),
        .next_bound = choice.bound,
    };
    count_in_set(choice, +1);
    nodes_.push_back(child);
    bound_ = std::max(bound_, choice.bound);
    keep_if_best();
}

void Knapsack::pop() {
    count_in_set(nodes_.back().added, -1);
    nodes_.pop_back();
}

// Adds the jobs to the current set's conflicts and cuts, or with a sign of -1 takes them out.
void Knapsack::count_in_set(Choice choice, Index sign) {
    const Index name = kinds_[choice.kind].name;
    for (const Index other : conflicts_[name]) {
        const Index place = place_of_[other];
        if (place != kNone) kinds_[place].barred += sign;
    }
    for (const auto& [cut, members] : cuts_of_[name]) {
        members_[cut] += Time(sign) * members * choice.copies;
    }
}

// Makes the current set the best pattern, if it is a pattern and worth more.
void Knapsack::keep_if_best() {
    const Node& set = nodes_.back();
    const bool is_pattern = set.room <= limits_.most_idle && set.places <= limits_.most_free_places;
    if (!is_pattern || set.value <= to_beat_) return;
    to_beat_ = set.value;
    best_.clear();
    for (const Node& node : std::span(nodes_).subspan(1)) {
        best_.emplace_back(kinds_[node.added.kind].name, node.added.copies);
    }
}

void Knapsack::backtrack() {
    pop();
    // Once there is a pattern, nothing is to be proved, and the search may skip ahead.
    const bool may_skip = !found_.empty() || !best_.empty();
    if (may_skip) ++backtracks_;
    if (nodes_.size() == 1 || backtracks_ > kBacktracks) finish_longest_job();
}

// Keeps the best pattern with the current longest job, and goes back to the empty set.
void Knapsack::finish_longest_job() {
    while (nodes_.size() > 1) pop();
    if (!best_.empty()) {
        for (const auto& [name, copies] : best_) kinds_[place_of_[name]].uses += copies;
        std::ranges::sort(best_);
        found_.push_back(std::move(best_));
        best_.clear();
    }
    to_beat_ = threshold_;
    backtracks_ = 0;
}

}  // namespace makespan
