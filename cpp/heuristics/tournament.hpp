// Tournament trees that find the least loaded machine, ties to the lowest index.
//
// Only the winner's load ever changes, so one walk from its leaf to the root repairs the tree, with
// a fixed length and no branch to mispredict.
//
// Node 1 is the root, and the children of node i are 2i and 2i + 1, so `i ^ 1` is a node's sibling.
// Each node holds the winner among the machines below it.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "model/types.hpp"

namespace makespan {

// Load and machine share a word, so one comparison settles load and tie.
class PackedTree {
public:
    // Whether every load up to `ceiling` leaves room for the machine.
    static bool holds(Time ceiling, std::size_t machines) {
        return bit_count(Key(ceiling)) + bit_count(machines - 1) <= 64;
    }

    explicit PackedTree(Times loads)
        : leaves_(std::bit_ceil(loads.size())),
          machine_bits_(std::countr_zero(leaves_)),
          nodes_(2 * leaves_, kNeverWins) {
        for (Key machine = 0; machine < loads.size(); ++machine) {
            nodes_[leaves_ + machine] = (Key(loads[machine]) << machine_bits_) | machine;
        }
        for (Key node = leaves_ - 1; node > 0; --node) {
            nodes_[node] = std::min(nodes_[2 * node], nodes_[2 * node + 1]);
        }
        winner_ = nodes_[1];
    }

    // Adds to the load of the least loaded machine, and returns that machine.
    Index add_to_least(Time duration) {
        const Key machine = winner_ & (leaves_ - 1);
        Key key = winner_ + (Key(duration) << machine_bits_);
        Key* const nodes = nodes_.data();
        for (Key node = leaves_ + machine; node > 1; node /= 2) {
            nodes[node] = key;
            key = std::min(key, nodes[node ^ 1]);
        }
        winner_ = key;
        return Index(machine);
    }

private:
    static constexpr Key kNeverWins = ~Key{0};  // for the leaves beyond the last machine

    Key leaves_;
    int machine_bits_;  // the low bits of a word, below the load
    std::vector<Key> nodes_;
    Key winner_;  // stands in for the root, and can stay in a register
};

// For any loads. A left child holds lower machines than its sibling, so position settles ties.
class WideTree {
public:
    explicit WideTree(Times loads)
        : leaves_(std::bit_ceil(loads.size())), nodes_(2 * leaves_, {kNeverWins, 0}) {
        for (Key machine = 0; machine < loads.size(); ++machine) {
            nodes_[leaves_ + machine] = {Key(loads[machine]), machine};
        }
        for (Key node = leaves_ - 1; node > 0; --node) {
            const Node& left = nodes_[2 * node];
            const Node& right = nodes_[2 * node + 1];
            nodes_[node] = right.load < left.load ? right : left;
        }
    }

    // Adds to the load of the least loaded machine, and returns that machine.
    Index add_to_least(Time duration) {
        const Key chosen = nodes_[1].machine;
        Key machine = chosen;
        Key load = nodes_[1].load + Key(duration);
        for (Key node = leaves_ + chosen; node > 1; node /= 2) {
            nodes_[node] = {load, machine};
            const Node sibling = nodes_[node ^ 1];
            const Key is_right_child = node & 1;  // and so loses a tie
            const bool sibling_wins = sibling.load < load + is_right_child;
            // This takes the sibling's machine if it wins. An `if` would be mispredicted.
            const Key all_ones_if_so = -Key(sibling_wins);
            machine ^= (machine ^ sibling.machine) & all_ones_if_so;
            load = std::min(load, sibling.load);
        }
        nodes_[1] = {load, machine};
        return Index(chosen);
    }

private:
    static constexpr Key kNeverWins = Key(kForever) + 1;  // for the leaves beyond the last machine

    struct Node {
        Key load;
        Key machine;
    };

    Key leaves_;
    std::vector<Node> nodes_;
};

}  // namespace makespan
