// Two-way number partitioning: gives numbers signs so that they nearly cancel.
//
// Karmarkar and Karp's differencing replaces the two largest numbers by their difference, which
// shrinks them fast. Once few are left, Horowitz and Sahni's meeting in the middle finds the best
// signs for those. A difference stands for its two numbers with opposite signs, so undoing the
// differences gives every number a sign, and leaves the signed sum as it was.
#pragma once

#include <compare>
#include <vector>

#include "search/subset_sums.hpp"

namespace makespan {

class TwoWayPartition {
public:
    // The numbers are not negative, and their sum fits a Time. The last `enumerated` that
    // differencing leaves are searched in full, in 2^(enumerated / 2) steps. Returns the work done.
    Work solve(Times numbers, Index enumerated);

    // The sign that the last call gave to the number at this place.
    bool is_positive(Index place) const { return is_positive_[place]; }

private:
    // A given number, or a difference. That takes the place of its larger number.
    struct Number {
        Time value;
        Index place;

        auto operator<=>(const Number&) const = default;
    };

    // The places of two numbers that are to have opposite signs.
    struct Difference {
        Index smaller;
        Index larger;
    };

    void replace_two_largest();
    Work meet_in_the_middle();

    std::vector<Number> left_;             // what differencing has left, as a heap while it goes on
    std::vector<Difference> differences_;  // in the order in which they were taken
    std::vector<char> is_positive_;
    std::vector<Subset> even_subsets_;  // of the numbers at the even places of `left_`
    std::vector<Subset> odd_subsets_;   // and of those at the odd places
    std::vector<Subset> scratch_;
};

}  // namespace makespan
