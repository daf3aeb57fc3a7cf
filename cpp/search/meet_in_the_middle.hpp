// The subsets of the jobs, kept as four short lists, for meeting in the middle.
//
// The jobs are split in two halves, and a set of jobs is a subset of each (Horowitz and Sahni). A
// half's subsets would fill the memory from about 45 jobs on, so each half is split again, and only
// the subsets of those quarters are stored, by rising sum (Schroeppel and Shamir). A half's subsets
// then form sorted runs: one for each subset of its outer quarter, joined with every subset of its
// inner quarter. The outer quarter is far the smaller, so the runs are few and long.
#pragma once

#include <array>
#include <vector>

#include "model/problem_data.hpp"
#include "search/job_set.hpp"

namespace makespan {

// A subset of one half. In the second half `sum` is negated, so that the subsets which go well with
// those of the first come in the same order as they do.
struct HalfSet {
    Time sum;
    Key jobs;
};

// `outer` joined with each of `inner`. That ends with a sentinel, whose sum is `kForever`.
struct Run {
    HalfSet outer;
    std::span<const HalfSet> inner;
    const HalfSet* cursor;  // how far a scan has come in `inner`
};

class MeetInTheMiddle {
public:
    // Covers at least the subsets of at most `most_jobs` jobs whose sum is at most `ceiling`.
    MeetInTheMiddle(const ProblemData& data, Time ceiling, Index most_jobs);

    // Found: the lists are complete. TooLarge: the subsets, or the jobs, are too many.
    Outcome run(Work work);
    Work spent() const { return spent_; }

    // Subsets are listed by size, from 0 to this. Where no limit binds, all count as of size 0.
    Index largest_size() const { return count_of(halves_[0].inner.by_size) - 1; }
    // The subsets of a half whose size is from `least` to `most`.
    std::vector<Run> runs(Index half, Index least, Index most) const;
    // About how many subsets the two halves have within the ceiling.
    Work subsets() const { return subsets_; }

    const ProblemData& data;
    Index most_jobs;  // that any machine may hold
    ByJobBit<Index> job_at{};
    JobSet all;
    JobSet class_firsts;  // the first job of each class of like jobs

private:
    using List = std::vector<HalfSet>;  // by rising sum

    struct Quarter {
        std::vector<List> by_size;
        std::size_t subsets = 1;  // in all its lists; at first it has the empty one
    };

    struct Half {
        Quarter inner;
        Quarter outer;
    };

    bool assign_bits();
    void add_job(Index bit);
    std::size_t extend(const List& smaller, Index bit, List& list);
    void finish();
    void count_subsets(const Half& half);
    void negate_sums(Quarter& quarter);

    Time ceiling_;
    std::array<Half, 2> halves_;
    Index next_bit_ = 0;           // of the next job to add
    bool class_is_outer_ = false;  // the quarter that the current class of jobs goes to
    Work subsets_ = 0;
    Outcome outcome_ = Outcome::kRunning;
    Work spent_ = 0;
};

}  // namespace makespan
