// The dual simplex method for small, dense systems of inequalities `form * x >= bound`.
//
// A basis is as many inequalities as there are variables, and its point satisfies them with
// equality. The caller finds an inequality that the point violates and `enter`s it, until there is
// none or the system is refuted. The objective is a positive combination of the first basis.
//
// The pivots are fraction-free (Bareiss): the inverse and the point are kept multiplied by the
// determinant, which makes them integers. So there are no tolerances, and a refutation's
// multipliers are exact. The integers are held in doubles, which processors handle in vectors.
#pragma once

#include <array>
#include <vector>

#include "theory/inequality.hpp"

namespace makespan::theory {

class Basis {
public:
    // Starts at 0, from x[0] >= ... >= x[jobs - 1] >= 0 and every other variable at least 0.
    // The objective is all but the variable that follows the jobs, which is the optimum.
    Basis(int jobs, int variables);

    const Vector& point() const { return point_; }  // times the determinant
    double determinant() const { return determinant_; }

    // Pivots a violated inequality in and returns true. If no point satisfies it with the basis,
    // returns false, and `refutation` holds multiples whose forms cancel and whose bounds do not.
    bool enter(const Violation& violation, const Vector& form, std::vector<Term>& refutation);

private:
    // The direction in which the point leaves inequality k and stays on the others.
    double* column(int k) { return &inverse_[k * size_]; }

    // These take the entering form as a `combination` of the basis, times the determinant.
    bool leaves_before(int k, int other, const Vector& combination);
    void refute(Name entering, const Vector& combination, std::vector<Term>& refutation) const;
    void pivot(int leaving, const Violation& entering, const Vector& combination);

    int size_;  // the number of variables
    double determinant_ = 1;
    std::vector<double> inverse_;  // by columns
    Vector point_{};
    Vector duals_{};                           // the objective as a combination of the basis
    std::array<Name, kMaxVariables> names_{};  // the inequalities of the basis
};

}  // namespace makespan::theory
