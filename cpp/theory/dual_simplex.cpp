#include "theory/dual_simplex.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace makespan::theory {
namespace {

// The optimum's weight in the objective. The others only break ties, and are at most `kTieWeights`.
constexpr double kOptimumWeight = 100'000;
constexpr int kTieWeights = 23;
// Beyond this the integers come too close to the 53 bits of a double.
constexpr double kMaxDeterminant = 0x1p34;

// A sum with this has no bits left for a fraction.
constexpr double kRounder = 0x1.8p52;

// The nearest integer, for less than 2^51. Unlike `std::nearbyint`, this compiles to vector code.
double rounded(double value) { return (value + kRounder) - kRounder; }

// An irregular small weight, so that few ratios are equal.
int tie_weight(int k) { return 1 + (7 * k * k + 3 * k) % kTieWeights; }

}  // namespace

Basis::Basis(int jobs, int variables) : size_(variables), inverse_(variables * variables) {
    for (int k = 0; k < size_; ++k) {
        // To lengthen a job and keep the other gaps, all longer jobs must grow with it.
        const int first_to_grow = k < jobs ? 0 : k;
        std::fill(column(k) + first_to_grow, column(k) + k + 1, 1.0);
        names_[k] = on_every_path(k < jobs - 1 ? Kind::kSorted : Kind::kNonNegative, k);
        duals_[k] = k == jobs ? kOptimumWeight : tie_weight(k);
    }
}

bool Basis::enter(const Violation& violation, const Vector& form, std::vector<Term>& refutation) {
    Vector combination{};
    for (int j = 0; j < size_; ++j) {
        if (form[j] == 0) continue;
        for (int k = 0; k < size_; ++k) combination[k] += form[j] * column(k)[j];
    }
    int leaving = -1;
    for (int k = 0; k < size_; ++k) {
        if (combination[k] <= 0) continue;
        if (leaving < 0 || leaves_before(k, leaving, combination)) leaving = k;
    }
    if (leaving < 0) {
        refute(violation.name, combination, refutation);
        return false;
    }
    pivot(leaving, violation, combination);
    return true;
}

// The ratio test. Its ties are broken lexicographically, so that no basis comes back.
bool Basis::leaves_before(int k, int other, const Vector& combination) {
    double difference = duals_[k] * combination[other] - duals_[other] * combination[k];
    for (int j = 0; difference == 0 && j < size_; ++j) {
        difference = column(k)[j] * combination[other] - column(other)[j] * combination[k];
    }
    return difference < 0;
}

// No coefficient of the combination is positive, so the entering form and the basis cancel with
// positive multipliers. They are given in lowest terms.
void Basis::refute(Name entering, const Vector& combination, std::vector<Term>& refutation) const {
    auto divisor = std::int64_t(determinant_);
    refutation.assign(1, {entering, divisor});
    for (int k = 0; k < size_; ++k) {
        if (combination[k] == 0) continue;
        const auto multiplier = std::int64_t(-combination[k]);
        refutation.push_back({names_[k], multiplier});
        if (divisor > 1) divisor = std::gcd(divisor, multiplier);
    }
    for (Term& term : refutation) term.multiplier /= divisor;
}

// Each division by the old determinant is exact, so rounding only mends the reciprocal's error.
void Basis::pivot(int leaving, const Violation& entering, const Vector& combination) {
    const double new_determinant = combination[leaving];
    if (new_determinant > kMaxDeterminant) {
        throw std::overflow_error("a determinant has outgrown its type");
    }
    const double reciprocal = 1 / determinant_;
    const auto eliminated = [=](double value, double factor, double leaving_value) {
        return rounded((new_determinant * value - factor * leaving_value) * reciprocal);
    };
    const int size = size_;
    const double* const direction = column(leaving);
    const auto eliminate_in = [=](double* values, double factor) {
        for (int j = 0; j < size; ++j) values[j] = eliminated(values[j], factor, direction[j]);
    };

    eliminate_in(point_.data(), entering.excess);
    for (int k = 0; k < size; ++k) {
        const bool stays_the_same = combination[k] == 0 && new_determinant == determinant_;
        if (k == leaving || stays_the_same) continue;
        eliminate_in(column(k), combination[k]);
        duals_[k] = eliminated(duals_[k], combination[k], duals_[leaving]);
    }
    determinant_ = new_determinant;
    names_[leaving] = entering.name;
}

}  // namespace makespan::theory
