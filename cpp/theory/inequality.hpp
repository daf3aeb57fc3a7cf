// The linear inequalities of the case search, and the names by which the verifier knows them.
//
// The verifier's `inequalities.py` defines each of them, and says why it holds.
#pragma once

#include <array>
#include <cstdint>

namespace makespan::theory {

// The largest case. A decision is written as one digit in base 36, which limits the jobs.
inline constexpr int kMaxMachines = 10;
inline constexpr int kMaxJobs = 35;
inline constexpr int kMaxRuns = 3;
// The durations, the optimum, the threshold, and each run's makespan.
inline constexpr int kMaxVariables = kMaxJobs + 2 + kMaxRuns;

// A point, or the coefficients of a linear form.
using Vector = std::array<double, kMaxVariables>;

// The kinds of inequality, each with its letter in a proof.
enum class Kind : char {
    // These hold on every path.
    kNonNegative = 'z',  // a variable is at least 0
    kSorted = 's',       // a job is at least as long as the next, and the last is positive
    kTotalFits = 't',    // the jobs add up to at most the optimum on every machine
    kRatio = 'r',        // the threshold is at least the ratio times the optimum
    kLate = 'l',         // a run's makespan reaches the threshold
    kNoShortJobs = 'd',  // the shortest job is too long to have been deleted
    kCondition = 'g',    // the case assumes it

    // These follow from a run's path.
    kLeastMakespan = 'k',  // the critical job follows at least the shortest earlier jobs
    kMostMakespan = 'u',   // and at most the longest
    kPlacement = 'p',      // a job went to a machine that was no fuller than another
    kEnd = 'e',            // a job ends by the makespan
    kCover = 'c',          // the jobs still to come lift some machines to the critical job's start

    // This follows from the optimum's path.
    kFit = 'f',  // some machines have room for the shortest jobs in their free places
};

// One inequality. It follows from the first `depth` decisions of the path `path`.
struct Name {
    Kind kind = Kind::kNonNegative;
    std::uint8_t path = 0;
    std::uint8_t depth = 0;
    std::uint16_t index = 0;  // which of its kind: a job, a machine, or a bit for each machine
};

// The name of an inequality that rests on no decision.
inline Name on_every_path(Kind kind, int index = 0) {
    return {.kind = kind, .index = std::uint16_t(index)};
}

// A multiple of an inequality.
struct Term {
    Name name;
    std::int64_t multiplier;
};

// The most violated of the inequalities that it is offered.
struct Violation {
    double excess = 0;  // of the form over its bound, times the determinant: negative if violated
    Name name;

    bool exists() const { return excess < 0; }

    void offer(double its_excess, Name its_name) {
        if (its_excess >= excess) return;
        excess = its_excess;
        name = its_name;
    }
};

}  // namespace makespan::theory
