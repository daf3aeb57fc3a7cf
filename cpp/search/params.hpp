// The tuning constants of the search kernels. None of them can make an answer wrong: they decide
// how fast one is found, and when a search gives up for want of memory.
//
// The numbers that kernels add to their count of `Work` are not here. Each is the measured cost,
// in nanoseconds, of the step beside it.
#pragma once

#include <cstddef>

#include "model/types.hpp"

namespace makespan::params {

namespace construction {

// List scheduling passes over at most this many of the least loaded machines for one job, and a
// packing over this many jobs for one place.
inline constexpr Index kMostPassed = 64;

// A machine that has refused this many jobs in a row is taken to have run out of a resource.
inline constexpr Index kMostRefusals = 32;

// The machines or jobs that fallback scans may look at, per job, which keeps the time linear.
inline constexpr Work kScansPerJob = 256;

// A packing weighs the resources of this many jobs for each place. They are neighbours in length,
// so more would suit the resources better and the capacity worse.
inline constexpr Index kCandidates = 8;

// The capacity for runs of jobs with setups is found to one part in this many; a search follows.
inline constexpr Time kCutPrecision = 1000;

}  // namespace construction

namespace rebalance {

// An exchange whose moves are free is charged this part of a mean move. With less, many free
// exchanges that hardly help would come before one that settles the machine.
inline constexpr double kLeastPrice = 0.25;

// The partners of a machine, times its jobs, in one search for an exchange; and in a second one,
// before the first descent is given up.
inline constexpr Index kScan = 600;
inline constexpr Index kThoroughScan = 40'000;
inline constexpr Index kLeastPartners = 4;

// For each job, so many swaps are tried that shift too little, and so many that shift enough.
inline constexpr Index kSmallerShifts = 2;
inline constexpr Index kLargerShifts = 12;

// After the first descent, a partner needs room for one part in this many of the excess. A round
// that depends on smaller steps rarely ends well.
inline constexpr Time kLeastUsefulPart = 4;

// A round sends up to this many jobs home, and is given up after this many exchanges.
inline constexpr Index kMostSentHome = 3;
inline constexpr Index kLongestRound = 16;

}  // namespace rebalance

namespace refill {

// A step may take so many jobs off each machine, and weighs so many of the pool. For one machine,
// it tries to add a job so many times. More would find little that the next steps do not.
inline constexpr Index kLoosened = 8;
inline constexpr Index kDrawnFromPool = 8;
inline constexpr Index kTrials = 200;

// One step in this many has no partner. For the others it is the emptiest of up to so many, since
// idle room is of use only once it is gathered.
inline constexpr Index kAloneOneIn = 10;
inline constexpr Index kMostPartnerDraws = 32;

inline constexpr Index kWeighedMachines = 32;  // of which the lightest is emptied
inline constexpr Index kStepsPerRaise = 10;    // of the weights of the pool's jobs

// A job that is in conflict with all others weighs this much of a machine more, and one with fewer
// conflicts less by the square.
inline constexpr double kConflictWeight = 0.3;

inline constexpr Work kFillWork = 100;
inline constexpr Work kTrialWork = 8;

}  // namespace refill

namespace repartition {

// From this many jobs on two machines, some split can be expected to hit a given load exactly.
inline constexpr Index kPrecisePool = 24;

// Up to this many jobs, every split of two machines has the loads of a single move or swap.
inline constexpr Index kSwapsCoverPool = 3;

// Partners are tried lightest first. Among more machines than this, those that suit no other
// machine gather at the light end, so partners drawn at random are tried between them.
inline constexpr Index kManyMachines = 128;

// One partner in this many is then the next lightest, and the others are drawn.
inline constexpr Index kDrawPeriod = 16;

// A drawn partner is the lightest of this many, so that it usually has room.
inline constexpr Index kDrawSize = 4;

// Differencing this many numbers already cancels all 63 bits that the later enumeration cannot.
inline constexpr Index kMostOptions = 64;

// Triples of options are tried up to shifts of the options' number cubed over this, where a triple
// with the ideal sum is more likely than not.
inline constexpr Time kTriplesPerShift = 12;

// The table for triples has this many slots for each option, so that few options collide.
inline constexpr Index kSlotsPerOption = 16;

// One pair of jobs in this many is left unpaired, so that a second attempt sees other options.
inline constexpr Index kUnpairedOneIn = 8;

// Levelling leaves a machine after this many partners in a row have failed, since trying all would
// take quadratic time. So does a descent where primitives distinguish the jobs: few partners suit.
inline constexpr Index kFewPartners = 48;

// With more jobs, looking one's primitives up misses the cache.
inline constexpr Index kCachedJobs = 200'000;

}  // namespace repartition

namespace minimum_slack {

// The pairs of jobs that are tried for the end of one machine. More seldom find a better one.
inline constexpr Index kPairs = 8;

}  // namespace minimum_slack

namespace dual_feasible {

// The thresholds that are tried, and the periods for each number of them that fit on a machine.
// Finer grids raise the bound by less than 0.05%.
inline constexpr Time kThresholds = 32;
inline constexpr Time kPeriodSteps = 64;

// With more periods to a machine, the function is too close to the plain length to gain anything.
inline constexpr Time kMostPeriods = 3;

}  // namespace dual_feasible

namespace rearrangement {

// The descent ends after this many rounds that close less than one part in so many of the gap.
inline constexpr Index kIdleRounds = 6;
inline constexpr Time kProgressOneIn = 16;

}  // namespace rearrangement

namespace breakout {

// A machine offers the subsets of at most this many of its jobs: 128 subsets are scanned in
// under a microsecond, and machines with more jobs are the repartition's business.
inline constexpr Index kCandidateJobs = 7;

// The partners that one step looks at, which keeps its cost independent of the machines.
inline constexpr Index kPartners = 24;

// The factors on the weight of a machine that stays overloaded, and of one that is not. Faster
// growth moves the overload on before the local minimum has been explored.
inline constexpr double kWeightGrowth = 1.2;
inline constexpr double kWeightDecay = 0.95;

// Keeps the product of a weight and a load finite.
inline constexpr double kLargestWeight = 1e30;

}  // namespace breakout

namespace weighted_search {

// The partners that one step looks at. Once it has spent so much work, it stops at the first
// improvement, or after the least number of partners.
inline constexpr Index kPartners = 32;
inline constexpr Index kLeastPartners = 8;
inline constexpr Work kStepWork = 20'000;

// The displaced jobs that a step tries to send home when the move budget is passed.
inline constexpr Index kHomecomings = 8;

// A machine offers all pairs of its jobs up to this many, which is five jobs, and else some pairs.
inline constexpr Index kMostJobPairs = 10;
inline constexpr Index kDrawnJobPairs = 2;

// One drawn partner in this many is chosen without regard to the ties of the machine's jobs, so
// that the search can reach every machine.
inline constexpr Index kUntiedOneIn = 4;

// Up to this many pairs of blocks are all weighed.
inline constexpr std::size_t kMostPairs = 600;

// As for the breakout search.
inline constexpr double kWeightGrowth = 1.3;
inline constexpr double kWeightDecay = 0.95;
inline constexpr double kLargestWeight = 1e30;

// The prices of a mean move and of a setup's time, relative to the least weight of a violation.
// They make the search save moves and setups before it runs short of them.
inline constexpr double kMovePreference = 1e-6;
inline constexpr double kSetupPreference = 0.5;

// The least gain that counts, relative to the penalty.
inline constexpr double kLeastGain = 1e-12;

}  // namespace weighted_search

namespace branch_and_bound {

// The pairs of a job and a machine that a node tests, which is about 50 microseconds.
inline constexpr Index kLookAheadPairs = 4096;

}  // namespace branch_and_bound

namespace bin_completion {

// The dominance test pairs up only this many of a machine's shortest jobs, as it is quadratic.
inline constexpr Index kMostPaired = 8;

}  // namespace bin_completion

namespace knapsack {

// One round of pricing puts a job in about this many patterns. Without a limit they would all hold
// the same few overpriced jobs, and the LP could use only one of them.
inline constexpr Time kMostUses = 3;

// Once there is a pattern, the search for each further one backtracks this often.
inline constexpr Index kBacktracks = 8;

// The bound on all later kinds is looked up once in this many kinds, as it costs as much as a
// child.
inline constexpr Index kKindsPerCeiling = 8;

}  // namespace knapsack

namespace meet_in_the_middle {

// An inner quarter has about this many times the subsets of the outer. The runs are then so long
// that a band takes dozens of subsets from each.
inline constexpr std::size_t kInnerPerOuter = 256;

// The subsets of a quarter, of 16 bytes each. Adding a job to the largest takes about 20 ms.
inline constexpr std::size_t kMostInner = 2'000'000;
inline constexpr std::size_t kMostOuter = 20'000;

// The subsets of both halves. A pass over these takes about a minute, and they suffice for 66 jobs.
inline constexpr Work kMostSubsets = 20'000'000'000;

// Subsets are listed by size only if a machine may hold less than one in this many of the jobs.
// Such lists take more passes to join, which a limit near the halves' own sizes cannot repay.
inline constexpr Index kBySizeOneIn = 3;

// A band should hold this many subsets of both halves together, and at least so many for each run.
inline constexpr Work kBand = 60'000;
inline constexpr Work kBandPerRun = 32;

// A band with this many times more is given up, and its width is divided by the second number.
inline constexpr Work kBandExcess = 8;
inline constexpr Work kBandShrink = 16;

// So is one in which more subsets of a half pass the marks. Sorting this many takes about 50 ms.
inline constexpr std::size_t kMostPassed = 500'000;

// The table of marks takes 256 kB, which the second-level cache holds.
inline constexpr std::size_t kMarkWords = 32'768;

// A band has at most 2 to this power of cells. Finer ones would not tell more subsets apart.
inline constexpr int kCellBits = 30;

}  // namespace meet_in_the_middle

namespace exact_cover {

// These keep all tables together under 1 GB. The pool holds the patterns of every open node.
inline constexpr std::size_t kMostPatterns = 500'000;
inline constexpr std::size_t kLargestPool = 4 * kMostPatterns;

// From this many branches on, a node's patterns are worth indexing by job.
inline constexpr Index kIndexedBranches = 24;

// Up to this many patterns, searching them is cheaper than weighing them.
inline constexpr std::size_t kFewPatterns = 300;

// Rounds of iterative scaling. A node starts from its parent's weights, so it needs few.
inline constexpr Work kRootRounds = 30;
inline constexpr Work kNodeRounds = 6;

// The most patterns times rounds at one node, which is about 12 ms.
inline constexpr Work kMostWeighing = 500'000;

}  // namespace exact_cover

}  // namespace makespan::params
