// What the weighted search minimises: the size of each violation, times a weight.
//
// Every machine has a weight for each of its limits: its load, its number of jobs, its conflicts,
// and each resource. The move budget has one weight. A weight starts at its unit, at which a
// violation by one mean job costs 1, and never falls below that.
#pragma once

#include <vector>

#include "search/blocks.hpp"
#include "search/params.hpp"

namespace makespan {

// By how much an amount passes its limit.
inline double overrun(Time amount, Time limit) { return double(positive_part(amount - limit)); }

class Penalties {
public:
    Penalties(const ProblemData& data, const Usage& usage);

    // Sets the limit on the loads, and puts every weight back to its unit.
    void reset(Time capacity);

    // At a local minimum: the limits that `stuck` violates gain weight. Those that `other` keeps
    // lose some, and so does the move budget if it is kept.
    void reweigh(Index stuck, Index other);
    void raise_move_weight();

    // The price of each unit of the machine's load above the capacity.
    double load_weight(Index machine) const { return weights(machine)[kLoad]; }

    // The price of each unit of time that is spent on setups.
    double setup_weight() const {
        if (data_.setups.empty()) return 0;
        return params::weighted_search::kSetupPreference * units_[kLoad];
    }

    // The penalty if all moves together cost this much.
    double of_moves(Time moves) const {
        const double preference = params::weighted_search::kMovePreference * move_unit_;
        const double change = double(moves - usage_.moves());
        return move_weight_ * overrun(moves, data_.max_moves) + preference * change;
    }

    // The penalties of two machines for all but their loads, once `a` has given `out` to `b` and
    // taken `in`. It may stop adding once they reach `enough`.
    double of_other_limits(Index a, Index b, const Offer& out, const Offer& in,
                           double enough) const;

private:
    // The limits of a machine. Resource r is number `kFirstResource + r`.
    enum Limit { kLoad, kCount, kConflicts, kFirstResource };

    bool is_violated(Index machine, Index limit) const;
    double count_violation(Index machine, Index change) const;
    Index clashes_after(Index machine, Indices leaving, Indices coming) const;

    std::size_t row_of(Index machine) const { return std::size_t(machine) * units_.size(); }
    const double* weights(Index machine) const { return &weights_[row_of(machine)]; }

    const ProblemData& data_;
    const Usage& usage_;
    Time capacity_ = 0;
    std::vector<double> units_;    // by limit
    std::vector<double> weights_;  // a row for each machine
    double move_unit_ = 0;
    double move_weight_ = 0;
};

}  // namespace makespan
