// Finds a counterexample in one case of a heuristic, or refutes the case in steps that the verifier
// can check.
//
// A *case* fixes the number of jobs and which runs of list scheduling the heuristic makes. The
// durations are the unknowns. A *path* is the sequence of *decisions* that describes one of those
// runs, or the optimum; `paths.hpp` has them. A *step* is one line of the proof.
//
// A node of the search is the start of every path, and its linear program has the inequalities that
// follow from them. If that is infeasible, the node is closed. Otherwise it has a *point*, which is
// a set of durations. If that is a counterexample, the search ends, and else it branches on the
// next decision of one path. Three things keep it from multiplying the paths' trees:
//
// - Only a path that the point does not satisfy is extended.
// - Of those, it takes the one whose branches leave the least room for a counterexample.
// - A step records how much of each path it needed. If a branch was closed without its own
//   decision, so is the node. And wherever the paths start that way again, the step is reused.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "theory/paths.hpp"
#include "theory/proof.hpp"

namespace makespan::theory {

// What a case assumes: the jobs `more` add up to at least the jobs `less`, as in `methods.py`.
struct Condition {
    std::vector<int> more;
    std::vector<int> less;
    bool strict;  // whether they add up to more
};

class CaseSearch {
public:
    // With `no_short_jobs`, a counterexample has no job so short that it could be deleted.
    CaseSearch(const Target& target, bool no_short_jobs, const std::vector<ListRun>& runs,
               const std::vector<Condition>& conditions);
    CaseSearch(const CaseSearch&) = delete;

    // `kFound` with a `counterexample`, `kExhausted` with `steps`, or `kRunning` if it was stopped
    // or has solved about `max_programs`. It is called once.
    Outcome run(std::int64_t max_programs);
    std::vector<std::int64_t> counterexample() const { return counterexample_; }
    std::vector<std::string> steps() const { return proof_.lines(last_step_, count_of(paths_)); }

    // These two may be called while another thread runs the search.
    void stop() { stopped_ = true; }
    std::int64_t programs() const { return programs_; }

private:
    // An inequality that holds on every path: `form` is at least `margin`.
    struct Given {
        Name name;
        double margin;
        Vector form{};
    };

    void add_run(const ListRun& run);
    // Returns the new inequality's form, which is 0 until the caller fills it in.
    Vector& add_given(Kind kind, int index, double margin);
    void add_claim(bool no_short_jobs);
    void add_condition(int index, const Condition& condition);
    int variables() const { return target_.makespan(count_of(paths_) - 1); }

    // These two return the step that closes the node, or `kNone` if it is not closed.
    int search(Basis& basis);
    int branch_on(int path, const Basis& basis);
    // Returns the path to extend, or `kNone` if the point satisfies all of them.
    int choose_path(const Basis& basis);
    double room_after_branching(int path, const Basis& basis, Basis& scratch, double enough);
    // Returns the step that shows the linear program to be infeasible, or `kNone` if it is not.
    int solve(Basis& basis);
    Violation most_violated(const Basis& basis, Vector& form) const;
    void push(int path, int decision);
    void pop(int path);

    Target target_;
    std::vector<std::unique_ptr<Path>> paths_;  // the runs', and then the optimum's
    std::vector<double> room_weights_;          // by path: what the room of its branches counts for
    std::vector<Given> given_;

    Proof proof_;
    int last_step_ = kNone;  // the one that closes the root
    std::vector<std::int64_t> counterexample_;

    std::int64_t max_programs_ = 0;
    std::atomic<std::int64_t> programs_ = 0;  // the linear programs solved so far
    std::atomic<bool> stopped_ = false;
};

}  // namespace makespan::theory
