// A tournament tree finds the least loaded machine. Only the winner's load ever changes, so one
// walk from its leaf to the root repairs the tree, with a fixed length and no branch to mispredict.
#include "heuristics/list_scheduling.hpp"

#include <algorithm>
#include <bit>
#include <vector>

namespace makespan {
namespace {

// Load and machine share a word, so one comparison settles load and tie. Loads are counted from a
// base that moves up when the word is about to overflow: it is their spread that has to fit.
class PackedTree {
public:
    static bool holds(Time spread, std::size_t machines) {
        return std::bit_width(Key(spread)) + std::bit_width(machines - 1) <= 60;
    }

    explicit PackedTree(Times loads)
        : leaves_(std::bit_ceil(loads.size())),
          bits_(std::countr_zero(leaves_)),
          nodes_(2 * leaves_, kUnused) {
        const Time base = std::ranges::min(loads);
        for (Key i = 0; i < loads.size(); ++i) nodes_[leaves_ + i] = Key(loads[i] - base) << bits_ | i;
        for (Key i = leaves_ - 1; i > 0; --i) nodes_[i] = std::min(nodes_[2 * i], nodes_[2 * i + 1]);
        winner_ = nodes_[1];
    }

    Index add_to_least(Time duration) {
        if (winner_ >= Key{7} << 61) rebase();
        const Key machine = winner_ & (leaves_ - 1);
        Key key = winner_ + (Key(duration) << bits_);
        Key* const nodes = nodes_.data();
        for (Key at = leaves_ + machine; at > 1; at >>= 1) {
            nodes[at] = key;
            key = std::min(key, nodes[at ^ 1]);
        }
        winner_ = key;
        return Index(machine);
    }

private:
    static constexpr Key kUnused = ~Key{0};

    void rebase() {
        const Key shift = winner_ >> bits_ << bits_;
        for (Key& node : nodes_) node -= node == kUnused ? 0 : shift;
        winner_ -= shift;
    }

    Key leaves_;
    int bits_;
    std::vector<Key> nodes_;
    Key winner_;
};

// For any loads. A left child holds lower machines than its sibling, so position settles ties.
class WideTree {
public:
    explicit WideTree(Times loads)
        : leaves_(std::bit_ceil(loads.size())), nodes_(2 * leaves_, {Key{1} << 63, 0}) {
        for (Key i = 0; i < loads.size(); ++i) nodes_[leaves_ + i] = {Key(loads[i]), i};
        for (Key i = leaves_ - 1; i > 0; --i) nodes_[i] = std::min(nodes_[2 * i], nodes_[2 * i + 1]);
    }

    Index add_to_least(Time duration) {
        auto [load, machine] = nodes_[1];
        const Key chosen = machine;
        load += Key(duration);
        for (Key at = leaves_ + chosen; at > 1; at >>= 1) {
            nodes_[at] = {load, machine};
            const auto [other_load, other] = nodes_[at ^ 1];
            const Key loses = -Key(other_load < load + (at & 1));
            machine ^= (machine ^ other) & loses;
            load = std::min(load, other_load);
        }
        nodes_[1] = {load, machine};
        return Index(chosen);
    }

private:
    Key leaves_;
    std::vector<std::pair<Key, Key>> nodes_;
};

}  // namespace

std::pair<Time, Index> list_schedule(Times durations, std::span<Time> loads,
                                     std::span<Index> machine_of) {
    const Index jobs = count_of(durations);
    Time latest = 0;
    Index critical = 0, next = 0;
    const auto place = [&](Index machine) {
        machine_of[next] = machine;
        const Time end = loads[machine] += durations[next];
        if (end > latest) latest = end, critical = next;
        ++next;
    };

    // Idle machines fill from the left, with no tree.
    for (Index machine = 0; machine < count_of(loads) && next < jobs;) {
        if (loads[machine] == 0) {
            place(machine);
        } else {
            ++machine;
        }
    }
    if (next == jobs) return {latest, critical};

    const auto place_rest = [&](auto tree) {
        while (next < jobs) place(tree.add_to_least(durations[next]));
    };
    const auto [least, most] = std::ranges::minmax(loads);
    const Time spread = std::max(most - least, std::ranges::max(durations.subspan(next)));
    if (PackedTree::holds(spread, loads.size())) {
        place_rest(PackedTree(loads));
    } else {
        place_rest(WideTree(loads));
    }
    return {latest, critical};
}

}  // namespace makespan
