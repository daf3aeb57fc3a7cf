// Bounds on the number of machines from dual feasible functions.
//
// Such a function gives each duration a value, so that no set of jobs within the capacity C is
// worth more than a job of length C. The jobs then need their total value, divided by that, in
// machines. Two are used, one after the other:
//
// - For a threshold t <= C / 2, a job longer than C - t counts as C, and one shorter than t as 0.
//   Only such short jobs fit beside such a long one. This gives Martello and Toth's bound L2.
// - For a period p <= C, with C = kp + r and r < p, a job of length qp + s, with s < p, is worth
//   q + max(0, s - r) / (p - r). This is the mixed-integer rounding function, which is
//   superadditive and never falls (Burdet and Johnson, 1977), so a machine is worth at most k.
//
// Every threshold and period is valid, and a grid of them is tried.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace makespan {

class DualFeasibleBound {
public:
    // The durations are sorted longest first, and outlive this object.
    explicit DualFeasibleBound(Times sorted);

    // A number of machines that the jobs need. The capacity is positive, and holds the longest job.
    Time machines(Time capacity) const;

private:
    // What a threshold does: the jobs from `first` to `end` keep their lengths. Earlier ones count
    // as C, and later ones as 0.
    struct Threshold {
        Index first;
        Index end;
    };

    std::vector<Threshold> choose_thresholds(Time capacity) const;
    // The best bound that this period gives with any of the thresholds.
    Time with_period(Time capacity, Time period, std::span<const Threshold> thresholds) const;
    // The number of jobs that are longer.
    Index longer_than(Time length) const;
    // The durations of the jobs from `first` to `end` together.
    Time total(Index first, Index end) const { return prefix_[end] - prefix_[first]; }

    Times sorted_;
    std::vector<Time> prefix_;  // entry j is the total of the first j jobs
};

}  // namespace makespan
