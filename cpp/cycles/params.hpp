// The tuning constants of the search by cyclic exchanges. None of them can make an answer wrong.
//
// The terms are explained where they are used: troubled machines and focused rounds in
// `cyclic_exchange.hpp`; the target, clashes and the pressure in `costs.hpp`; rivalries in
// `selection.hpp`; batches and votes in `first_placement.hpp`.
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
inline constexpr Index kDrawnUsers = 5;
inline constexpr Index kDrawnUnoccupied = 2;

// An empty bundle is weighed for so many of the machines that gain most by taking nothing.
inline constexpr Index kDrawnGivers = 3;

// Those machines are drawn from no fewer than 2 to this power of the best.
inline constexpr Index kLeastGiverBits = 2;

// A conflict group with a job for one machine in this many is large. A machine that is drawn at
// random is mostly free of a smaller one.
inline constexpr Index kLargeGroupOneIn = 4;

// With up to so many machines, jobs are first placed along their conflicts.
inline constexpr Index kFewMachines = 8;

// A job is a stray if its home has under one in this many of the votes of its setup's favourite.
inline constexpr Index kStrayOneIn = 4;

// A batch in so many large groups is first put with the best fitting of so many compatible ones.
inline constexpr Index kManyGroups = 6;
inline constexpr Index kDrawnPartners = 32;

// A focused round has so many machines for each one in trouble, and at least so many in all.
inline constexpr Index kMembersPerTroubled = 16;
inline constexpr Index kLeastMembers = 36;

// It also has one machine in this many, since the review after it looks at all in any case.
inline constexpr Index kMembersOneIn = 20;

// Focused rounds get this many times the work of the full ones.
inline constexpr double kFocusShare = 2;

// The bundles.

// One machine in this many gives nothing, so that a chain can end there.
inline constexpr Index kEmptyOneIn = 4;

// A machine gives the least well placed of up to this many jobs.
inline constexpr Index kDrawnJobs = 4;

// A machine that has run out of a resource gives the largest of so many jobs that use it.
inline constexpr Index kDrawnUsersOfResource = 2;

// One choice of a job or a rivalry in this many ignores what is broken, so that all get a turn.
inline constexpr Index kBlindOneIn = 4;

// A machine that has a place for a job that another must shed gives a job one time in this many.
inline constexpr Index kTakerGivesOneIn = 3;

// The draws, and the jobs of a machine or a batch, that are spent on finding one of a certain sort.
inline constexpr Index kMostDraws = 24;
inline constexpr Index kMostScanned = 512;

// The rounds.

// Each kind of round gets at least this share of the work of the kind that gains most. While limits
// are broken, the rounds of rivals get more: only they mend clashes without making others.
inline constexpr double kLeastShare = 0.15;
inline constexpr double kRivalShare = 2;

// The factor by which a round's gain and work count less with each later round of its kind.
inline constexpr double kMemory = 0.9;

// Batches are kept whole until so many rounds in a row have not lowered the cost by this factor.
inline constexpr Index kWholePatience = 60;
inline constexpr double kWholeProgress = 0.99;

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

// The first weights. A clash weighs most, since it may take a long chain to mend, and a wrong
// number of jobs least, since many chains mend that.
inline constexpr double kResourceWeight = 1;
inline constexpr double kCountWeight = 0.5;
inline constexpr double kClashWeight = 20;
inline constexpr double kTargetWeight = 0.3;
inline constexpr double kMoveWeight = 0.2;

// While jobs are first placed, a clash's weight has this factor, so that it parts no batch.
inline constexpr double kClashFactorAtStart = 0.2;

// The pressure while jobs with setups are first placed, where the setups must decide; at the start
// of a search without setups; and around a feasible solution.
inline constexpr double kPressureAtStart = 0.05;
inline constexpr double kFirstPressure = 10;
inline constexpr double kFeasiblePressure = 50;

// The factor on the first price of moves around an infeasible solution, whose repair would
// otherwise waste the budget.
inline constexpr double kInfeasibleMoveFactor = 3;

// How fast a machine's weight grows while its limit stays broken, and the factor on it while that
// is kept. With faster growth, one violation is traded for several on other machines.
inline constexpr double kGrowth = 0.04;
inline constexpr double kClashGrowth = 0.01;
inline constexpr double kTargetGrowth = 0.05;
inline constexpr double kDecay = 0.997;

// The factors on the pressure and on the price of moves, which make about one round in four break a
// limit or meet the budget.
inline constexpr double kPressureGrowth = 1.03;
inline constexpr double kPressureDecay = 0.99;
inline constexpr double kMoveGrowth = 1.1;
inline constexpr double kMoveDecay = 0.97;

// After this much work without a feasible solution, once and for each job, the search returns to
// its best one, and keeps the pressure this many times higher.
inline constexpr Work kLostWork = 30'000'000;
inline constexpr Work kLostJobWork = 600;
inline constexpr double kLostFactor = 10;

// The pressure and the price of moves rise at most so many times, or rounding would hide the loads.
inline constexpr double kWeightRange = 1e7;

// Without setups to pay, this much pressure mends what any would. More only unbalances the loads.
inline constexpr double kPressureRange = 25;

// Moves keep this share of their first price even under a loose budget, so that none is idle.
inline constexpr double kLeastMoveFactor = 1e-3;

// A search with no feasible solution yet is expected to end this far above its mean load.
inline constexpr double kInfeasibleProspect = 0.1;

// A target further above the mean than this would leave most of the imbalance unattended.
inline constexpr double kMostAboveMean = 0.08;

// The target lies this part of the way from the best makespan to the mean load. The part shrinks
// by a factor after so many rounds without a better solution, and starts over at the least.
inline constexpr double kFirstPart = 0.5;
inline constexpr double kPartFactor = 0.25;
inline constexpr double kLeastPart = 0.02;
inline constexpr Index kTargetPatience = 100;

}  // namespace makespan::params::cycles
