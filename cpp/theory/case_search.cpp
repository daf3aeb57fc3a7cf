#include "theory/case_search.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace makespan::theory {
namespace {

// The margin by which a run must be late, where a tie is broken by 1. With it the least optimum
// says how far past the ratio a node's instances can go, and little about their ties.
constexpr double kLateMargin = 64;
// What room a branch counts for if its run is free to end late at any job. Such runs close more
// nodes: at equal weights, LPT-REV takes three to ten times the steps.
constexpr double kFreeRunWeight = 0.3;

// The margin of an inequality: every form is homogeneous, so a strict one may ask for 1.
double margin_for(bool strict) { return strict ? 1 : 0; }

}  // namespace

CaseSearch::CaseSearch(const Target& target, bool no_short_jobs, const std::vector<ListRun>& runs,
                       const std::vector<Condition>& conditions)
    : target_(target) {
    if (target.machines > kMaxMachines || target.jobs > kMaxJobs || count_of(runs) > kMaxRuns) {
        throw std::length_error("the case is too large");
    }
    for (const ListRun& run : runs) add_run(run);
    paths_.push_back(std::make_unique<OptimumPath>(target_, count_of(paths_)));
    room_weights_.push_back(1);
    add_claim(no_short_jobs);
    for (int index = 0; index < count_of(conditions); ++index) {
        add_condition(index, conditions[index]);
    }
}

Vector& CaseSearch::add_given(Kind kind, int index, double margin) {
    given_.push_back({.name = on_every_path(kind, index), .margin = margin});
    return given_.back().form;
}

void CaseSearch::add_run(const ListRun& run) {
    const int path = count_of(paths_);
    paths_.push_back(std::make_unique<RunPath>(target_, path, run));
    room_weights_.push_back(run.critical ? 1 : kFreeRunWeight);

    Vector& is_late = add_given(Kind::kLate, path, target_.strict ? kLateMargin : 0);
    is_late[target_.makespan(path)] = 1;
    is_late[target_.threshold()] = -1;
}

// What holds for every counterexample to the claim, whatever the case.
void CaseSearch::add_claim(bool no_short_jobs) {
    const int machines = target_.machines;
    const int shortest_job = target_.jobs - 1;

    Vector& is_positive = add_given(Kind::kSorted, shortest_job, margin_for(true));
    is_positive[shortest_job] = 1;

    Vector& ratio = add_given(Kind::kRatio, 0, 0);
    ratio[target_.threshold()] = double(target_.denominator);
    ratio[target_.optimum()] = double(-target_.numerator);

    Vector& total_fits = add_given(Kind::kTotalFits, 0, 0);
    total_fits[target_.optimum()] = machines;
    std::fill_n(total_fits.begin(), target_.jobs, -1);

    if (no_short_jobs) {
        Vector& is_long = add_given(Kind::kNoShortJobs, 0, margin_for(target_.strict));
        is_long[shortest_job] = machines - 1;
        is_long[target_.threshold()] = -machines;
        is_long[target_.optimum()] = machines;
    }
}

void CaseSearch::add_condition(int index, const Condition& condition) {
    Vector& form = add_given(Kind::kCondition, index, margin_for(condition.strict));
    for (const int job : condition.more) form[job] += 1;
    for (const int job : condition.less) form[job] -= 1;
}

Outcome CaseSearch::run(std::int64_t max_programs) {
    max_programs_ = max_programs;
    Basis basis(target_.jobs, variables());
    last_step_ = search(basis);
    if (last_step_ != kNone) return Outcome::kExhausted;
    return counterexample_.empty() ? Outcome::kRunning : Outcome::kFound;
}

// Returns the step that closes the current node, or `kNone` once the whole search is to end.
int CaseSearch::search(Basis& basis) {
    if (stopped_ || programs_ >= max_programs_) return kNone;
    const int refutation = solve(basis);
    if (refutation != kNone) return refutation;

    const int path = choose_path(basis);
    if (path != kNone) return branch_on(path, basis);
    counterexample_.assign(basis.point().begin(), basis.point().begin() + target_.jobs);
    return kNone;
}

// Searches each decision that can come next on the path, and returns as `search` does.
int CaseSearch::branch_on(int path, const Basis& basis) {
    const int depth = paths_[path]->depth();
    const std::vector<int> choices = paths_[path]->choices();
    std::vector<int> branches(choices.size());
    Basis child = basis;
    for (int at = count_of(choices) - 1; at >= 0; --at) {
        push(path, choices[at]);
        int step = proof_.known_step(path);
        if (step == kNone) {
            child = basis;
            step = search(child);
        }
        pop(path);
        if (step == kNone) return kNone;
        const bool needs_decision = proof_.depth_needed(step, path) > depth;
        if (!needs_decision) return step;
        branches[at] = step;
    }
    return proof_.add_branch(path, std::move(branches));
}

// The path to branch on, by strong branching. `kNone` if the point satisfies them all.
int CaseSearch::choose_path(const Basis& basis) {
    std::vector<int> unsatisfied;
    for (int path = count_of(paths_) - 1; path >= 0; --path) {
        if (!paths_[path]->satisfied_by(basis.point())) unsatisfied.push_back(path);
    }
    if (unsatisfied.empty()) return kNone;
    if (unsatisfied.size() == 1) return unsatisfied.front();

    int best = kNone;
    double least_room = std::numeric_limits<double>::infinity();
    Basis scratch = basis;
    for (const int path : unsatisfied) {
        const double room = room_after_branching(path, basis, scratch, least_room);
        if (room < least_room) {
            least_room = room;
            best = path;
        }
    }
    return best;
}

// The room that the path's branches leave together, counted until it is `enough`. A branch that
// stays open leaves the reciprocal of its least optimum.
double CaseSearch::room_after_branching(int path, const Basis& basis, Basis& scratch,
                                        double enough) {
    double room = 0;
    for (const int choice : paths_[path]->choices()) {
        if (room >= enough) break;
        push(path, choice);
        if (proof_.known_step(path) == kNone) {
            scratch = basis;
            const int refutation = solve(scratch);
            if (refutation == kNone) {
                const double scaled_optimum = scratch.point()[target_.optimum()];
                room += room_weights_[path] * scratch.determinant() / scaled_optimum;
            }
        }
        pop(path);
    }
    return room;
}

// Returns a new step if the node's program is infeasible. Otherwise it returns `kNone`, and `basis`
// is left optimal.
int CaseSearch::solve(Basis& basis) {
    programs_.fetch_add(1, std::memory_order_relaxed);
    std::vector<Term> refutation;
    while (true) {
        Vector form{};
        const Violation violation = most_violated(basis, form);
        if (!violation.exists()) return kNone;
        const bool is_feasible = basis.enter(violation, form, refutation);
        if (!is_feasible) return proof_.add_sum(std::move(refutation));
    }
}

// Chooses the inequality to enter, and writes its form. What holds on every path goes first, so
// that a step needs as few decisions as it can.
Violation CaseSearch::most_violated(const Basis& basis, Vector& form) const {
    const Vector& point = basis.point();
    const auto point_end = point.begin() + variables();
    Violation violation;
    for (const Given& given : given_) {
        const double value = std::inner_product(point.begin(), point_end, given.form.begin(), 0.0);
        const double excess = value - given.margin * basis.determinant();
        if (excess >= violation.excess) continue;
        violation = {excess, given.name};
        form = given.form;
    }
    for (int job = 0; job + 1 < target_.jobs; ++job) {
        const double excess = point[job] - point[job + 1];
        if (excess >= violation.excess) continue;
        violation = {excess, on_every_path(Kind::kSorted, job)};
        form = {};
        form[job] = 1;
        form[job + 1] = -1;
    }
    if (violation.exists()) return violation;

    for (const auto& path : paths_) path->separate(basis, violation);
    if (violation.exists()) form = paths_[violation.name.path]->form(violation.name);
    return violation;
}

void CaseSearch::push(int path, int decision) {
    proof_.push(path, decision);
    paths_[path]->decisions.push_back(decision);
}

void CaseSearch::pop(int path) {
    proof_.pop(path);
    paths_[path]->decisions.pop_back();
}

}  // namespace makespan::theory
