#include "theory/proof.hpp"

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace makespan::theory {
namespace {

// A step that fits a node is nearly always among the last that were found for the same prefix.
constexpr int kStepsTried = 300;

// A decision is written as one digit in base 36.
constexpr char kDigits[] = "0123456789abcdefghijklmnopqrstuvwxyz";

// A letter and its numbers, such as p0.5.2.
std::string spell(Kind kind, std::initializer_list<int> numbers) {
    std::string text(1, char(kind));
    for (const int number : numbers) {
        if (text.size() > 1) text += '.';
        text += std::to_string(number);
    }
    return text;
}

std::string text_of_name(Name name) {
    const int placed = name.depth - 1;  // on a run's path, the first decision places no job
    const int last_position = placed - 1;
    switch (name.kind) {
        case Kind::kNoShortJobs:
        case Kind::kRatio:
        case Kind::kTotalFits:
            return spell(name.kind, {});
        case Kind::kLeastMakespan:
        case Kind::kMostMakespan:
            return spell(name.kind, {name.path});
        case Kind::kEnd:
            return spell(name.kind, {name.path, last_position});
        case Kind::kPlacement:
            return spell(name.kind, {name.path, last_position, name.index});
        case Kind::kCover:
            return spell(name.kind, {name.path, placed, name.index});
        case Kind::kFit:
            return spell(name.kind, {name.depth, name.index});
        default:
            return spell(name.kind, {name.index});
    }
}

}  // namespace

// The first prefixes are the empty ones, which are always current.
Proof::Proof() : prefixes_(kMaxPaths), is_current_(kMaxPaths, true) {
    for (int path = 0; path < kMaxPaths; ++path) current_[path].push_back(path);
}

void Proof::push(int path, int decision) {
    const int prefix = child_of(current_[path].back(), decision);
    is_current_[prefix] = true;
    current_[path].push_back(prefix);
}

void Proof::pop(int path) {
    is_current_[current_[path].back()] = false;
    current_[path].pop_back();
}

// The prefix that is one decision longer, which is made if it is new.
int Proof::child_of(int parent, int decision) {
    for (const int child : prefixes_[parent].children) {
        if (prefixes_[child].decision == decision) return child;
    }
    const int child = count_of(prefixes_);
    const int depth = prefixes_[parent].depth + 1;
    prefixes_[parent].children.push_back(child);
    prefixes_.push_back({.parent = parent, .decision = decision, .depth = depth});
    is_current_.push_back(false);
    return child;
}

int Proof::known_step(int path) const {
    const std::vector<int>& candidates = prefixes_[current_[path].back()].steps;
    const auto is_current = [&](int prefix) { return is_current_[prefix]; };
    const int oldest = std::max(count_of(candidates) - kStepsTried, 0);
    for (int at = count_of(candidates) - 1; at >= oldest; --at) {
        const int step = candidates[at];
        if (std::ranges::all_of(steps_[step].prefixes, is_current)) return step;
    }
    return kNone;
}

int Proof::add_sum(std::vector<Term> sum) {
    Depths depths{};
    for (const Term& term : sum) {
        int& depth = depths[term.name.path];
        depth = std::max<int>(depth, term.name.depth);
    }
    sum.shrink_to_fit();  // as every step is kept until the search ends
    return add_step(depths, {.sum = std::move(sum)});
}

int Proof::add_branch(int path, std::vector<int> branches) {
    Depths depths{};
    for (const int branch : branches) {
        for (int other = 0; other < kMaxPaths; ++other) {
            depths[other] = std::max(depths[other], depth_needed(branch, other));
        }
    }
    depths[path] = count_of(current_[path]) - 1;
    return add_step(depths, {.path = path, .branches = std::move(branches)});
}

// Files a step under the starts of the current paths that have these depths.
int Proof::add_step(const Depths& depths, Step step) {
    const int number = count_of(steps_);
    for (int path = 0; path < kMaxPaths; ++path) {
        const int prefix = current_[path][depths[path]];
        step.prefixes[path] = prefix;
        if (depths[path] > 0) prefixes_[prefix].steps.push_back(number);
    }
    steps_.push_back(std::move(step));
    return number;
}

std::vector<std::string> Proof::lines(int last_step, int paths) const {
    if (last_step == kNone) return {};
    const std::vector<char> is_needed = needed_by(last_step);
    std::vector<std::string> written;
    std::vector<int> line_of(is_needed.size());
    for (int step = 0; step <= last_step; ++step) {
        if (!is_needed[step]) continue;
        line_of[step] = count_of(written);
        written.push_back(text_of_step(steps_[step], paths, line_of));
    }
    return written;
}

// A step's branches are all earlier steps, so one pass backwards finds those that are needed.
std::vector<char> Proof::needed_by(int last_step) const {
    std::vector<char> is_needed(last_step, false);
    is_needed.push_back(true);
    for (int step = last_step; step >= 0; --step) {
        if (!is_needed[step]) continue;
        for (const int branch : steps_[step].branches) is_needed[branch] = true;
    }
    return is_needed;
}

std::string Proof::text_of_prefix(int prefix) const {
    std::string text;
    for (int at = prefix; prefixes_[at].depth > 0; at = prefixes_[at].parent) {
        text += kDigits[prefixes_[at].decision];
    }
    std::ranges::reverse(text);
    return text;
}

std::string Proof::text_of_step(const Step& step, int paths,
                                const std::vector<int>& line_of) const {
    std::string text;
    for (int path = 0; path < paths; ++path) {
        if (path > 0) text += '/';
        text += text_of_prefix(step.prefixes[path]);
    }
    if (step.path == kNone) {
        text += " sum";
        for (const auto& [name, multiplier] : step.sum) {
            text += ' ' + std::to_string(multiplier) + '*' + text_of_name(name);
        }
    } else {
        text += " branch " + std::to_string(step.path);
        for (const int branch : step.branches) text += ' ' + std::to_string(line_of[branch]);
    }
    return text;
}

}  // namespace makespan::theory
