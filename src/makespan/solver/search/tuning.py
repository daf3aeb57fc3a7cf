"""The constants that tune the search, each with its reason. None can make an answer wrong.

Work is counted in steps of about a nanosecond. The kernels' own constants are in
`cpp/search/params.hpp`, and each subsolver's share of the time is in its declaration.
"""


class Slices:
    """A subsolver runs a slice of work at a time, and the clock and Ctrl-C are read in between."""

    FIRST = 50_000  # short, so that an easy instance ends early; later ones grow
    LONGEST = 4_000_000  # a time limit is passed by about this much
    CALL = 3_000  # what Python spends around each slice

    # Setting a kernel up or reading its solution, per job and per machine.
    COPY_JOB = 10
    COPY_MACHINE = 50
    CONSTRUCT_JOB = 100  # a construction heuristic, per job
    BASELINE_COPIES = 10  # a baseline heuristic, in units of setting a kernel up
    BRANCHING_COPIES = 20  # building a branch and bound, which sorts jobs and machines into classes


class Allowance:
    """The work that a call without a time limit may spend."""

    FULL = 70_000_000  # a tenth of a second is not felt at a prompt
    FEW_JOBS = 40  # with this few, a proof is within reach, and gets the full work

    # So it is where the bound is fewer steps than this, and the machines have few jobs each.
    FEW_STEPS = 2**20
    FEW_JOBS_PER_MACHINE = 12

    # Elsewhere a gap of one in this many gets the full work, and a smaller one less in proportion,
    # since nobody would notice it.
    NOTICEABLE_GAP = 1000

    # Even the smallest gap gets a first pass: a base, and so much for each of up to so many jobs.
    BASE = 100_000
    PER_JOB = 60
    MOST_JOBS = 200_000

    # Where jobs are told apart, and for moves and levelling, each job adds this much, since on a
    # large problem a few passes over the jobs would use up the full work.
    LARGE_JOB = 400

    # A search for a packing of more jobs than this takes ten times as long as the first plan, so it
    # starts only where it could save one machine in this many.
    MANY_PACKED_JOBS = 30_000
    NOTICEABLE_MACHINES = 200


class Phases:
    """How the objectives of one call share its effort."""

    # The makespan stops at each of these shares of a time limit, for the later objectives to run.
    MAKESPAN_SHARES = (0.6, 0.85, 0.95)
    MOVES_SHARE = 0.85  # where levelling is still to come

    # `exact` with a gap promises to end, so its later objectives get this many allowances.
    EXACT_WITH_GAP = 30


class Repeating:
    """The second search, without the limits that may not bind."""

    # With more jobs it could take seconds, so it is reviewed each time it has done this much work.
    MANY_JOBS = 20_000
    REVIEW_WORK = 150_000_000

    # It is given up if it passes the limits on more than one machine in this many, and on more than
    # a few. Limits that its last plan would keep are passed on hardly any.
    OVER_ONE_IN = 10
    FEW_MACHINES = 8


class Asking:
    """The questions that an objective puts to the portfolio."""

    # Building a question and its first bounds: once, and for each job.
    POSING = 100_000
    POSING_JOB = 40

    # The question in the middle is given up after this much work, for one nearer to the incumbent.
    FIRST_LIMIT = 3_000_000

    # Within this part of the gap it starts again, with a limit that many times larger.
    NEAREST_PART = 64
    LIMIT_GROWTH = 3

    # The fewest machines are nearly always the LP's bound, so where the LP runs, the question at
    # the bound gets this many times the time of each other one.
    BOUND_SHARE = 6

    # Starting afresh finds other solutions, but with more jobs it takes too long.
    MOST_JOBS_FOR_COLD_START = 10_000
    REPAIR_JOB = 500  # for each job, the first attempt to repair the previous plan

    # Machines are matched with their previous selves by this many of the best pairs each.
    MATCHED_PAIRS_PER_MACHINE = 16


class Rebalancing:
    """Re-planning by moves and swaps."""

    # The most that the first descent gets: once, and for each job.
    DESCENT = 10_000_000
    DESCENT_JOB = 2_000
    TIME_SHARE = 0.3  # of a time limit, so that one which fails leaves time for other means

    # Where that descent has met the goal, the search for cheaper moves gets this much work for each
    # pair of jobs, since it then finds little more. It gets at least the second figure.
    PAIR_OF_JOBS = 12
    LEAST = 1_000_000

    SLICE = 1_000_000
    ASKING_SHARE = 2  # where questions are put to the portfolio too, they get this many times more


class PackingUnderRules:
    """The search for the fewest machines under primitives."""

    WORK_JOB = 2_000  # what each job adds to the work of a call without a time limit

    # The shares of the time. Where jobs are not told apart, the questions have strong searches and
    # an LP of their own.
    REFILL_SHARE = 4
    LP_SHARE = 4
    QUESTIONS_SHARE = 1
    COUNTED_QUESTIONS_SHARE = 16
    LP_DELAY = 5_000_000  # an easy problem ends before HiGHS is loaded

    # Conflicts that are given as pairs put a job in hundreds of groups, which slows the portfolio's
    # kernels down as much. With more than a few, its constructions are left out, and for each one
    # its questions wait until the other searches have had so much work.
    FEW_GROUPS_PER_JOB = 16
    QUESTIONS_DELAY_GROUP = 5_000_000

    # Refilling starts again after this much work for each job without a gain, and a quarter more
    # each time. Setting its kernel up costs so many times what the others do.
    PATIENCE_JOB = 300_000
    START_COPIES = 10

    # How fast a waiting job gains weight, for each start in turn. Conflicts need more than setups.
    WEIGHT_GAINS = (0.015, 0.05, 0.004)

    # A dive fixes the sets of one machine in this many at a time, and gives up after so many tries
    # in a row. The local search then gets so much work, as it does once so few jobs are left.
    FIXED_ONE_IN = 8
    FIXING_TRIES = 4
    HANDOVER_WORK = 20_000_000
    HANDOVER_JOBS = 30

    # Without conflicts a clique rarely helps, so it is tried only where it takes a millisecond.
    MOST_JOBS_FOR_ANY_CLIQUE = 600

    # Balancing has one spare machine in each of these many in turn, for as long as it could save
    # one in so many. Each descent gets so much work for each job.
    SPARE_MACHINES_ONE_IN = (2**31, 300, 60, 15)
    WORTH_BALANCING_ONE_IN = 200
    BALANCING_JOB = 1_500


class Levels:
    """Levelling."""

    # The work for each rank in the first pass, and how many times more it gets in each next one.
    FIRST_LIMIT = 4_000_000
    LIMIT_GROWTH = 4

    # The most that one descent over all machines gets: once, and for each job.
    DESCENT = 20_000_000
    DESCENT_JOB = 200


class Weighted:
    """The weighted local search."""

    # It aims these parts of the gap below the incumbent in turn, each until it fails. Long steps
    # need fewer calls, and short ones still succeed where the bound is weak.
    PARTS_OF_GAP = (2, 8, 64, 2**63)

    # A step fails after this much work and so many copies, which doubles with each round.
    FIRST_LIMIT = 1_000_000
    LIMIT_COPIES = 20
    START_COPIES = 4  # setting this kernel up costs so many times what the others do


class Cycles:
    """The search by cyclic exchanges."""

    MOST_MACHINES = 20_000  # a round takes in every machine, and must not be many slices long
    LEAST_SPEED = 1e-30  # relative to the fastest, which keeps every cost finite

    # Its work: a base and so much for each job, but less for few jobs, and never above the most.
    BASE = 800_000_000
    JOB = 4_000
    SMALL_JOB = 400_000
    MOST = 1_200_000_000

    # The search for a first plan gets this many times that work. What it has spent is taken from
    # the search for a better one, which keeps at least this share.
    FIRST_PLAN_SHARE = 1.25
    LEAST_SHARE = 0.4
    LEAST_FIRST_PLAN = 3 * Allowance.FULL  # so that the other searches keep a full allowance

    # Its share of the turns in the search for a first plan, and that from so many jobs on.
    FEASIBLE_SHARE = 30
    LARGE_FEASIBLE_SHARE = 200
    LARGE_JOBS = 5000

    LEAST_JOB = 500  # with less for each job, a start would not even be built

    # A gap of one in this many gets all that work, and a smaller one less in proportion.
    WIDE_GAP = 50
    NARROW_GAP = 500  # one in this many is left to the finer searches

    # A run has stalled if it has not closed this part of its gap in the second half of its work so
    # far, and in this part of its limit besides.
    PROGRESS_ONE_IN = 20
    PATIENCE_ONE_IN = 4
    GRAVE_GAP = 8  # with a gap of one in this many it goes on even so, as one round may close that

    # With fewer jobs the other searches go first, as they often end with a proof.
    MANY_JOBS = 300
    SHARE = 2  # of the turns under a time limit
    MANY_JOBS_SHARE = 8
    DELAY = 100_000  # where they take turns, they get this much work first

    # With setups, the shares of the work for the trial with whole batches, and for each other one.
    WHOLE_SHARE = 0.35
    TRIAL_SHARE = 0.12
    BEHIND_ONE_IN = 5  # a solution that is this far behind the incumbent gets no trial


class Construction:
    """Which heuristics give the first solutions."""

    # Above this many jobs, only the baselines that cost about one sort are run.
    MOST_JOBS_FOR_ALL_BASELINES = 100_000

    # From this many jobs a machine, repartition is as quick from LPT as from the dearer SLACK.
    LPT_JOBS_PER_MACHINE = 16

    # The capacities at which batches of setups are tried: so many, or as place this many jobs.
    BATCH_ROUNDS = 6
    BATCHED_JOBS = 100_000


class PairwiseRepartition:
    """How many numbers of a two-way partition are enumerated, at a cost of 2^(that / 2)."""

    FIRST = 12  # about a microsecond, and enough for durations of up to 20 bits

    # Later descents go from this many, by steps, up to the most, which takes a whole slice.
    LATER = 16
    INCREMENT = 2
    MOST = 36

    # After this many rounds, only a new incumbent is worth another.
    ROUNDS = 14


class Rearranging:
    """The plan for many machines with few jobs each."""

    # With more jobs a machine, two machines have enough splits for pairwise repartition.
    MOST_JOBS_PER_MACHINE = 4

    # From this many machines it goes before repartition, which could use up the allowance.
    MANY_MACHINES = 256
    LEAST_MACHINES = 32  # with fewer, the parts are too far apart in length
    PRECISION = 2_000  # the capacity is found to one part in this many

    # Minimum slack takes a single job for a pair if that leaves no more than this part of a machine
    # idle. Which is best depends on how scarce the short jobs are, so each is tried.
    SLACK_PARTS = (100, 40, 8192)
    MOST_JOBS_FOR_SLACK = 200_000  # with more, one trial of minimum slack is many slices long
    BOUND = 500_000  # the work of the dual feasible functions
    TRIAL = 30_000  # the work of trying a capacity

    # The work for each job: of first fit, of minimum slack, and of offering a plan.
    FIRST_FIT_JOB = 15
    SLACK_JOB = 60
    OFFER_JOB = 4


class Cover:
    """The exact covers."""

    MOST_JOBS = 128  # a pattern is two machine words

    # With this few jobs and loads of this many bits, no plan meets the simple bounds, and only the
    # full cover can be expected to prove one optimal. It then gets this share of the time.
    FEW_JOBS = 64
    WIDE_BITS = 24
    WIDE_SHARE = 60

    # The restricted covers: the jobs that a pattern may have above the mean, and the multiple of
    # the mean idle room that it may leave (0 for any). Most optimal solutions need no others.
    RESTRICTIONS = ((1, 3), (1, 0), (2, 3))

    # A restricted cover gives up on a capacity after this much work for each so many patterns, and
    # tries again with a limit that many times larger once the others have had their turn.
    WORK_LIMIT = 40_000_000
    PATTERNS_PER_LIMIT = 10_000
    LIMIT_GROWTH = 3

    # A pass over the subsets keeps this many patterns, and one more for each so many subsets, up to
    # the most, since a long pass is dear to repeat.
    LEAST_LISTED = 500
    SUBSETS_PER_LISTED = 200
    MOST_LISTED = 100_000
    RELISTED = 4  # a later pass keeps this many times the patterns already searched

    # The next capacity has one pattern in this many more. The search grows as a high power of them.
    GROWTH_ONE_IN = 2


class ColumnGeneration:
    """The configuration LP."""

    MOST_KINDS = 1_200  # durations are rounded down until the LP has this few rows
    MOST_DURATIONS = 50_000  # with more distinct durations, that rounding loses too much
    MOST_COUNT = 64  # the pricing table has a layer for each count, so larger limits are dropped
    MOST_CHOICES = 200_000  # of a kind and a number of its jobs, which one pricing step scans
    SEEDS_PER_KIND = 10  # the fullest patterns of up to three jobs that the LP starts with

    # The capacities of successive dives, in quarters of the way from the bound to the incumbent.
    # The bound is tried most, as the LP is nearly always tight.
    DIVE_QUARTERS = (0, 1, 0, 2, 4)

    # Within this many units of the incumbent, capacities are refuted one by one, not by galloping.
    NARROW_GAP = 8
    GALLOP_PART = 16  # galloping starts with a stride of this part of the gap

    # The LP's own bound is found to within this part of the gap, and the first tree is that far
    # above it, since trees for nearer capacities would be much the same.
    PRECISION_PART = 32

    # After the first dive has failed, a tree is likelier to help than more dives are.
    DIVE_SHARE = 1
    TREE_SHARE = 2

    # Up to this many jobs a machine, the other subsolvers rarely finish what they do not finish at
    # once, and the LP gets this many times its usual share.
    FEW_JOBS_PER_MACHINE = 3.5
    FAVOUR = 6


class Branching:
    """Branch and price."""

    # Rounds of cuts before the root is split, and before any other node is.
    ROOT_ROUNDS = 5
    NODE_ROUNDS = 1
    MOST_CUTS = 100  # in the LP, as each slows it down
    LONGEST_KINDS = 6  # of a pattern, which are paired for a split; short jobs decide little
    MOST_KINDS = 2_000  # each merge adds one, and a deeper tree would outgrow its memory
    MOST_EVIDENCE = 4_000_000  # weights, or 32 MB; a larger tree keeps no refutation


class Diving:
    """Rounding the LP's solution."""

    HANDOVERS = (120, 60, 24)  # the other subsolvers get a try when this many jobs are left
    HANDOVER_WORK = Allowance.FULL // 3  # the work of one such try

    # A round fixes fractional patterns on one machine in this many: more rounds would cost more
    # LPs, and fewer would fix patterns that exclude each other.
    ROUNDED_ONE_IN = 12
    LEAST_NOISE = 0.6  # later dives rank patterns by their value times a factor from this to 1


class Separators:
    """Contiguous splits."""

    MACHINE_WORK = 50  # one trial, per machine

    # One step of the dynamic program that levels a split: once, and for each earlier machine.
    TRANSITION_WORK = 900
    TRANSITION_MACHINE_WORK = 10

    # A large least load is only a preference, so a trial for it gives up after this many slices.
    PREFERENCE_SLICES = 4
