// Where the cover search branches, and what it tries first.
//
// The floating-point operations are the ones that IEEE 754 defines exactly, in a fixed order, so
// every platform makes the same choices.
#pragma once

#include <array>

#include "search/patterns.hpp"

namespace makespan {

// How many patterns hold each job. Plane k has bit k of every count, so that a few operations on
// words add a whole pattern.
class Holders {
public:
    explicit Holders(std::span<const Pattern> patterns);

    // Whether each of these jobs is in some pattern.
    bool cover(JobSet jobs) const;
    // Knuth's rule: of these jobs, which are not none, the one that the fewest patterns hold.
    Index rarest(JobSet jobs) const;

private:
    void add_from_plane(Index plane, JobSet jobs);

    Index width_;  // the planes that are in use
    std::array<JobSet, 32> planes_;
};

// Lowers the shares of the patterns that use more than their part of the `idle` room.
void discount_idle_room(std::span<Pattern> patterns, Time idle, Index machines);

// Scales the shares toward covering each waiting job exactly once (Darroch and Ratcliff's iterative
// scaling). They approach the fractional cover of the largest entropy, so a large share marks a
// pattern that leaves many ways to finish. Returns the jobs of the pattern with the largest share.
// `class_of` has, for each bit, the bits of all jobs like it.
JobSet scale_shares(std::span<Pattern> patterns, const JobSet& waiting,
                    const ByJobBit<Key>& class_of, Index rounds);

}  // namespace makespan
