// What the search by cyclic exchanges minimises. It is a sum over the machines of:
//
// - a convex function of the load, so that load flows to lighter machines even through ones that
//   are neither full nor empty, and so that a setup is paid twice only for a good reason;
// - for each setup, a concave function of the machine's jobs that need it. A setup is saved only
//   when its last job leaves, and this rewards the ones before;
// - what it passes each limit by, times a weight that grows while the limit stays broken. The
//   limits are on jobs, conflicts and resources, and a target for the load;
// - its jobs' moves, at one price for all machines, which rises while the budget is passed.
//
// The *hard* limits are all but the target. A *clash* is a breach of a conflict group.
//
// All but the loads and their target are multiplied by one factor, the pressure. It rises while any
// machine breaks a hard limit, so that the search keeps coming back to feasible solutions.
//
// Only the four basic operations and square roots are used, which round alike on every platform.
#pragma once

#include <vector>

#include "cycles/bundle.hpp"
#include "model/usage.hpp"

namespace makespan {

class Costs {
public:
    // `speeds` has an entry for each machine. The costs are at first those for placing jobs afresh.
    Costs(const ProblemData& data, const Usage& usage, std::span<const double> speeds);

    // By how much the bundle, which is not placed, would raise the machine's cost.
    double of_adding(const Bundle& bundle, Index machine) const;
    // How much would be gained if the job, which is placed, were at home and among its like.
    double of_straying(Index job) const;

    // The machine's speed, where the mean is 1, and its load over that.
    double speed(Index machine) const { return speeds_[machine]; }
    double finish(Index machine) const { return double(usage_.load(machine)) / speeds_[machine]; }
    double mean_finish() const { return mean_; }

    // The following are for a complete assignment.

    // Takes note of the mean load, which changes with the setups that are paid.
    void follow_mean();
    void set_target(double finish) { target_ = finish; }
    // What the machine's load passes the target by, which may be negative.
    double excess(Index machine) const {
        return double(usage_.load(machine)) - target_ * speeds_[machine];
    }

    // Changes the weights of the hard limits after a round. Returns whether all of those are kept.
    bool reweigh_limits(bool has_refused_moves);
    void reweigh_target();
    // Starts the weights over, at a higher pressure that it does not fall below again.
    void raise_least_pressure();
    // Puts the weights back to their first values, that of moves times a factor.
    void reset_weights(double pressure, double move_factor);

    // The cost of the loads and of the broken limits at their first weights.
    double unweighted() const;

private:
    // The limits of a machine. Resource r is number `kFirstResource + r`.
    enum Limit { kTarget, kCount, kConflicts, kFirstResource };

    struct Weight {
        double value;
        double violation = 0;  // when the value was last changed
    };

    void set_scales();
    double of_load(double load, Index machine) const;
    double cohesion(Index setup, Time jobs) const;
    Time count_violation(Index machine, Index count) const;
    double violation(Index machine, Index limit) const;
    double of_limits(const Bundle& bundle, Index machine) const;
    double reweigh(Index machine, Index limit, double growth);
    void reweigh_moves(bool has_refused_moves);
    std::size_t row_of(Index machine) const { return std::size_t(machine) * first_weights_.size(); }

    const ProblemData& data_;
    const Usage& usage_;
    std::vector<double> speeds_;
    std::vector<double> steepness_;  // by machine: one over its speed
    std::vector<double> cohesions_;  // by setup: the factor on the root of its number of jobs

    double mean_ = 1;      // the mean finishing time
    double per_load_ = 1;  // one over that
    double target_;
    double clash_factor_;

    // The convex function of a load: the factors on its square, and on that of its part above a
    // knee.
    double gentle_;
    double steep_;
    double knee_;  // a finishing time

    std::vector<double> first_weights_;  // by limit
    std::vector<Weight> weights_;        // a row for each machine
    double first_move_weight_;
    double move_weight_;
    double pressure_;  // the factor on the weights of all hard limits, and of moves
    double least_pressure_ = 1;

    // After the last round.
    double total_violation_ = 0;
};

}  // namespace makespan
