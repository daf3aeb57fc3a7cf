// The steps of a refutation, kept so that the search can use them again, and written out as text.
//
// A step says that no counterexample's paths all start in a certain way. That holds for every
// longer start as well, so a step closes each node whose paths begin with its own. To find such
// steps, every start of a path that the search has been at is kept, in one tree for each path.
#pragma once

#include <array>
#include <deque>
#include <string>
#include <vector>

#include "model/types.hpp"
#include "theory/inequality.hpp"

namespace makespan::theory {

// One for each run, and one for the optimum.
inline constexpr int kMaxPaths = kMaxRuns + 1;

// A number of decisions for each path.
using Depths = std::array<int, kMaxPaths>;

class Proof {
public:
    Proof();

    // These two follow the search, so that the proof knows the current node.
    void push(int path, int decision);
    void pop(int path);

    // A step that closes the current node and needs the last decision of `path`, or `kNone`.
    int known_step(int path) const;

    // These two close the current node, and return the new step. The reason of the first is a sum
    // of inequalities that cannot hold. That of the second is a step for each decision that can
    // come next on `path`.
    int add_sum(std::vector<Term> sum);
    int add_branch(int path, std::vector<int> branches);

    // How many decisions of the path a step needs.
    int depth_needed(int step, int path) const {
        return prefixes_[steps_[step].prefixes[path]].depth;
    }

    // The steps that `last_step` rests on, in the form that the verifier's `steps.py` describes.
    std::vector<std::string> lines(int last_step, int paths) const;

private:
    // The start of a path.
    struct Prefix {
        int parent = kNone;  // the same without its last decision
        int decision = 0;
        int depth = 0;
        std::vector<int> children{};
        std::vector<int> steps{};  // those that need just this much of the path
    };

    struct Step {
        std::array<int, kMaxPaths> prefixes{};  // no counterexample's paths start with all of these
        std::vector<Term> sum{};
        int path = kNone;  // the one that it branches on, if it has no sum
        std::vector<int> branches{};
    };

    int child_of(int parent, int decision);
    int add_step(const Depths& depths, Step step);
    std::vector<char> needed_by(int last_step) const;
    std::string text_of_prefix(int prefix) const;
    std::string text_of_step(const Step& step, int paths, const std::vector<int>& line_of) const;

    std::vector<Prefix> prefixes_;
    std::vector<char> is_current_;  // by prefix: whether the current node starts with it
    std::array<std::vector<int>, kMaxPaths> current_;  // those prefixes, by path and depth
    std::deque<Step> steps_;
};

}  // namespace makespan::theory
