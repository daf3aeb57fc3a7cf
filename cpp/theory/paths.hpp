// The decisions that describe a counterexample, and the inequalities that follow from them.
//
// There is a path of decisions for each run of list scheduling, and one for the optimum. The
// verifier's `decisions.py` defines both, and its `inequalities.py` says why each inequality holds.
// No inequality is stored: `separate` works out the most violated one from the path and the point.
//
// Every form is homogeneous, so a strict inequality can ask for a margin of 1 instead.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "model/types.hpp"
#include "theory/dual_simplex.hpp"

namespace makespan::theory {

// What a counterexample must beat, and where its variables are.
struct Target {
    int machines;
    int jobs;
    std::int64_t numerator;  // of the claimed ratio
    std::int64_t denominator;
    bool strict;  // whether its ratio must be above the fraction, or only reach it

    // The places of the variables. The durations come first, longest first.
    int optimum() const { return jobs; }
    int threshold() const { return jobs + 1; }
    int makespan(int run) const { return jobs + 2 + run; }
};

// A value for each machine.
template <class T>
using ByMachine = std::array<T, kMaxMachines>;

class Path {
public:
    Path(const Target& target, int index) : target_(target), index_(std::uint8_t(index)) {}
    virtual ~Path() = default;

    // The decisions that can come next, rising. Only for a path that some point does not satisfy.
    virtual std::vector<int> choices() const = 0;
    // Whether these durations are known to do what the path is about: end late, or fit the optimum.
    virtual bool satisfied_by(const Vector& point) const = 0;
    // Offers `violation` the inequalities that the basis's point is most likely to violate.
    virtual void separate(const Basis& basis, Violation& violation) const = 0;
    // The coefficients of an inequality that `separate` has offered.
    virtual Vector form(Name name) const = 0;

    int depth() const { return count_of(decisions); }

    std::vector<int> decisions;

protected:
    Name name(Kind kind, int at_depth, int index = 0) const {
        return {kind, index_, std::uint8_t(at_depth), std::uint16_t(index)};
    }

    Target target_;
    std::uint8_t index_;  // among the paths of the search
};

// A run's critical job is the first one placed that ends at its makespan.
struct CriticalJob {
    int position = 0;  // in the run's order
    int count = 0;     // the jobs that its machine holds up to it

    bool operator==(const CriticalJob&) const = default;
};

// A run of list scheduling, as in `methods.py`.
struct ListRun {
    std::vector<int> order;               // in which the jobs are placed
    int together;                         // so many of the first go on machine 0 instead
    std::optional<CriticalJob> critical;  // what the case assumes, if anything
};

// A run's path: the position of its critical job, and then the machine of each job in turn.
class RunPath final : public Path {
public:
    RunPath(const Target& target, int index, ListRun run)
        : Path(target, index), run_(std::move(run)) {}

    std::vector<int> choices() const override;
    bool satisfied_by(const Vector& point) const override;
    void separate(const Basis& basis, Violation& violation) const override;
    Vector form(Name name) const override;

private:
    int critical_position() const { return decisions[0]; }
    int machine_at(int position) const { return decisions[position + 1]; }
    // The decisions that it takes to place so many jobs.
    static int depth_for(int placed) { return placed + 1; }

    std::vector<int> critical_choices() const;
    std::vector<int> machine_choices() const;
    bool is_late(double makespan, const Vector& point) const;

    // The critical job, with the shortest or the longest that can go before it on its machine.
    std::vector<int> lightest_critical_machine() const;
    std::vector<int> heaviest_critical_machine() const;

    void offer_makespan_limits(const Vector& point, Violation& violation) const;
    void offer_cover(const Vector& point, const ByMachine<double>& loads, int placed,
                     Violation& violation) const;

    // Adds to a form a multiple of the machine's load after so many jobs are placed.
    void add_load(Vector& form, int machine, int placed, double factor) const;
    Vector cover_form(Name name) const;

    ListRun run_;
    // The two critical machines, for the critical position that they were last needed for.
    mutable int cached_position_ = kNone;
    mutable std::vector<int> lightest_;
    mutable std::vector<int> heaviest_;
};

// The optimum's path: the number of jobs on each machine, and then the machine of each job in turn.
class OptimumPath final : public Path {
public:
    using Path::Path;

    std::vector<int> choices() const override;
    bool satisfied_by(const Vector& point) const override;
    void separate(const Basis& basis, Violation& violation) const override;
    Vector form(Name name) const override;

private:
    int count_on(int machine) const { return decisions[machine]; }
    int machine_of(int job) const { return decisions[target_.machines + job]; }
    // The jobs that have a machine after so many decisions.
    int placed_at(int at_depth) const { return std::max(0, at_depth - target_.machines); }

    std::vector<int> count_choices() const;
    std::vector<int> machine_choices() const;
};

}  // namespace makespan::theory
