// Finds the pairs of subsets, one of each half, whose sum is within a window.
//
// Schroeppel and Shamir draw each half's subsets from a heap, in order. Here they are taken a band
// of sums at a time and never sorted, which costs about a nanosecond each. One half's band is
// marked in a table of bits that fits the cache, and the other's is looked up in it. The few
// subsets that pass are marked in turn, to sift the first, and only those left after that are
// compared exactly. Two subsets that make a pair always meet in the table, so it lets too many pass
// but loses none.
#pragma once

#include <vector>

#include "search/meet_in_the_middle.hpp"

namespace makespan {

// A subset of each half, taken together.
struct JoinedSet {
    JobSet jobs;
    Time sum;
};

class WindowJoin {
public:
    // Takes the subsets of the two halves. The jobs' total is less than `kForever`.
    void start(std::vector<Run> first, std::vector<Run> second);

    // Appends some more pairs whose sum is from `least` to `most`, where 0 <= least. The window may
    // narrow between calls. Exhausted: there are no more. TooLarge: too many subsets of one half
    // fit a single one of the other, and the join can only go on with a narrower window.
    Outcome step(Time least, Time most, std::vector<JoinedSet>& pairs);

    Work spent() const { return spent_; }

private:
    // Where one band lies in each half.
    //
    // A subset's distance is its sum less that at which its half's band starts. One at distance d
    // in the first half has its partners at d to d + `window` in the second. A cell is a distance
    // with its low bits dropped, and is wider than the window, so those partners are within two
    // cells.
    struct Band {
        Time first_start;
        Time first_last;
        Time second_start;
        Time second_last;
        Key window;
        int dropped_bits;
        Work most_subsets;  // it is given up if it has more

        Key cell(Key distance) const { return distance >> dropped_bits; }
    };

    void pair_up(const HalfSet& first, Time least, Time most, std::vector<JoinedSet>& pairs);
    bool skip_to_partners(Time least, Time most);
    bool sift(Time least, Time most);
    Work sift_first_half(Band band);
    void sift_second_half(Band band);
    void adapt_width(Work seen, Work wanted);
    Work run_count() const { return Work(first_runs_.size() + second_runs_.size()); }

    std::vector<Run> first_runs_;
    std::vector<Run> second_runs_;
    Time band_start_ = 0;  // of the next band, in the first half's sums
    Time band_width_ = 1;
    std::vector<Key> mark_words_;
    std::vector<HalfSet> first_passed_;   // of the last band, and still to be paired up
    std::vector<HalfSet> second_passed_;  // of the last band, by rising sum
    Work spent_ = 0;
};

}  // namespace makespan
