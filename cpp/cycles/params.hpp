// The tuning constants of the search by cyclic exchanges. None of them can make an answer wrong.
#pragma once

#include "model/types.hpp"

namespace makespan::params::cycles {

// The machines that a bundle is weighed for.

// Each round splits the machines into random sets of so many neighbours. Within such a set there
// are many short cycles, which are cheap to find.
inline constexpr Index kNeighbours = 6;

// A job with up to so many eligible machines is weighed for all, and another for a sample.
inline constexpr Index kMostEligible = 10;
inline constexpr Index kDrawnEligible = 4;

// Further machines: some that have the bundle's setups, and some that have none of its conflicts.
inline constexpr Index kDrawnUsers = 3;
inline constexpr Index kDrawnUnoccupied = 2;

// An empty bundle is weighed for so many of the machines that gain most by taking nothing.
inline constexpr Index kDrawnGivers = 3;

// They are drawn from no fewer than 2 to this power of the best.
inline constexpr Index kLeastGiverBits = 2;

// A conflict group with a job for one machine in this many is large. So is no smaller one, as a
// machine drawn at random is nearly always free of it.
inline constexpr Index kLargeGroupOneIn = 4;

// With up to so many machines, jobs are first placed along their conflicts.
inline constexpr Index kFewMachines = 8;

// A batch in so many large groups is first put with the best fitting of so many compatible ones.
inline constexpr Index kManyGroups = 6;
inline constexpr Index kDrawnPartners = 32;

// A focused round has so many machines for each one in trouble, and at least so many in all.
inline constexpr Index kMembersPerTroubled = 16;
inline constexpr Index kLeastMembers = 36;

// Focused rounds get this many times the work of the full ones.
inline constexpr double kFocusShare = 2;

// The bundles.

// One machine in this many gives nothing, so that a chain can end there.
inline constexpr Index kEmptyOneIn = 4;

// A machine gives the least well placed of up to this many jobs.
inline constexpr Index kDrawnJobs = 4;

// A machine that has run out of a resource gives the largest of so many jobs that use it.
inline constexpr Index kDrawnUsersOfResource = 2;

// The draws that are spent on finding a job of a certain sort.
inline constexpr Index kMostDraws = 24;

// It looks at this many for one that breaks a limit.
inline constexpr Index kMostScanned = 512;

// Each kind of round gets at least this share of the work of the kind that gains most.
inline constexpr double kLeastShare = 0.15;

// The factor by which a round's gain and work count less with each later round of its kind.
inline constexpr double kMemory = 0.9;

// Batches are kept whole until so many rounds in a row have brought no progress.
inline constexpr Index kWholePatience = 60;

// The costs. A load is measured in mean loads, and any other amount in a machine's mean amount.

// The factor on the square of a load, and on the square of what it has above the knee, which lies
// this far below the mean. Together they give a load at the mean a price of 1.
inline constexpr double kGentle = 0.25;
inline constexpr double kSteep = 10;
inline constexpr double kKnee = 0.025;

// While jobs are first placed, loads only break ties, or else every setup would be spread widely.
inline constexpr double kGentleAtStart = 0.02;

// The weight of the concave cost that draws the jobs of a setup together.
inline constexpr double kCohesion = 1;

// The first weight of a hard limit, of the target for the loads, and of moves.
inline constexpr double kLimitWeight = 1;
inline constexpr double kClashWeight = 4;
inline constexpr double kClashFactor = 5;
inline constexpr double kPressureAtStart = 0.05;
inline constexpr double kCountWeight = 0.5;
inline constexpr double kFeasiblePressure = 50;
inline constexpr double kFirstPressure = 10;
inline constexpr double kInfeasibleMoveFactor = 3;
inline constexpr double kTargetWeight = 0.3;
inline constexpr double kMoveWeight = 0.2;

// The factors on a weight for a round in which its limit stays broken, and is kept.
inline constexpr double kGrowth = 0.04;
inline constexpr double kClashGrowth = 0.01;
inline constexpr double kRivalShare = 2;
inline constexpr double kTargetGrowth = 0.15;
inline constexpr double kDecay = 0.997;
inline constexpr double kPressureGrowth = 1.03;
inline constexpr double kPressureDecay = 0.99;
inline constexpr double kMoveDecay = 0.97;
inline constexpr double kMoveGrowth = 1.1;

// Weights stay within this factor of the first, so that rounding does not hide the loads.
inline constexpr double kWeightRange = 1e7;

// The target lies this part of the way from the best makespan to the mean load. The part shrinks
// by a factor after so many rounds without a better solution, and starts over at the least.
inline constexpr double kFirstPart = 0.5;
inline constexpr double kPartFactor = 0.25;
inline constexpr double kLeastPart = 0.02;
inline constexpr Index kTargetPatience = 100;

}  // namespace makespan::params::cycles
