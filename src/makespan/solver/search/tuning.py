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
    COPY_JOB, COPY_MACHINE = 10, 50
    # A construction heuristic, per job, and a baseline heuristic, in copies.
    CONSTRUCT_JOB, BASELINE_COPIES = 100, 10
    BRANCHING_COPIES = 20  # building a branch and bound, which sorts jobs and machines into classes


class Allowance:
    """The work that a call without a time limit may spend."""

    FULL = 70_000_000  # a tenth of a second is not felt at a prompt
    # A proof is within reach, and gets the full work, for this few jobs, or else where the bound
    # has few digits and the machines have few jobs each.
    FEW_JOBS, FEW_STEPS, FEW_JOBS_PER_MACHINE = 40, 2**20, 12
    # Elsewhere a gap of one in this many gets the full work, and a smaller one less in proportion,
    # since nobody would notice it.
    NOTICEABLE_GAP = 1000
    # Even the smallest gap gets a first pass over the jobs.
    BASE, PER_JOB, MOST_JOBS = 100_000, 60, 200_000
    # Side constraints, moves and levelling get this much more for each job, since on a large
    # problem a few passes over the jobs would use up the full work.
    LARGE_JOB = 400
    # A search for a packing of more jobs than this takes ten times as long as the first plan, so it
    # starts only where it could save one machine in this many.
    MANY_PACKED_JOBS, NOTICEABLE_MACHINES = 30_000, 200


class Phases:
    """How the objectives of one call share its effort."""

    # The makespan stops at each of these shares of a time limit, for the later objectives to run.
    MAKESPAN_SHARES = (0.6, 0.85, 0.95)
    MOVES_SHARE = 0.85  # where levelling is still to come
    # `exact` with a gap promises to end, so its later objectives get this many allowances.
    EXACT_WITH_GAP = 30


class Asking:
    """The questions that an objective puts to the portfolio."""

    POSING, POSING_JOB = 100_000, 40  # building a question and its first bounds
    # The question in the middle is given up after this much work, and one nearer to the incumbent
    # is tried. Within this part of the gap it starts again, with a limit that many times larger.
    FIRST_LIMIT, NEAREST_PART, LIMIT_GROWTH = 3_000_000, 64, 3
    # The fewest machines are nearly always the LP's bound, so where the LP runs, the question at
    # the bound gets this many times the time of each other one.
    BOUND_SHARE = 6
    # Starting afresh finds other solutions, but with more jobs it takes too long.
    MOST_JOBS_FOR_COLD_START = 10_000
    REPAIR_JOB = 500  # for each job, the first attempt to repair the previous plan
    # Machines are matched with their previous selves by this many of the best pairs each.
    MATCHED_PAIRS_PER_MACHINE = 16


class Levels:
    """Levelling."""

    FIRST_LIMIT, LIMIT_GROWTH = 4_000_000, 4  # for each rank, in the first pass and in the next
    DESCENT, DESCENT_JOB = 20_000_000, 200  # the most that one descent over all machines gets


class Weighted:
    """The local search for side constraints."""

    # It aims these parts of the gap below the incumbent in turn, each until it fails. Long steps
    # need fewer calls, and short ones still succeed where the bound is weak.
    PARTS_OF_GAP = (2, 8, 64, 2**63)
    # A step fails after this much work and so many copies, which doubles with each round.
    FIRST_LIMIT, LIMIT_COPIES = 1_000_000, 20
    START_COPIES = 4


class Construction:
    """Which heuristics give the first solutions."""

    # Above this many jobs, only the baselines that cost about one sort are run.
    MOST_JOBS_FOR_ALL_BASELINES = 100_000
    # From this many jobs a machine, repartition is as quick from LPT as from the dearer SLACK.
    LPT_JOBS_PER_MACHINE = 16
    # The capacities at which batches of setups are tried: so many, or as place this many jobs.
    BATCH_ROUNDS, BATCHED_JOBS = 6, 100_000


class PairwiseRepartition:
    """How many numbers of a two-way partition are enumerated, at a cost of 2^(that / 2)."""

    FIRST = 12  # about a microsecond, and enough for durations of up to 20 bits
    LATER, INCREMENT, MOST = 16, 2, 36  # the most takes a whole slice
    # After this many rounds, only a new incumbent is worth another.
    ROUNDS = 14


class Rearranging:
    """The plan for many machines with few jobs each."""

    # With more jobs a machine, two machines have enough splits for pairwise repartition.
    MOST_JOBS_PER_MACHINE = 4
    # From this many machines it goes before repartition, which could use up the allowance. With
    # fewer than the least, the parts are too far apart in length.
    MANY_MACHINES, LEAST_MACHINES = 256, 32
    PRECISION = 2_000  # the capacity is found to one part in this many
    # Minimum slack takes a single job for a pair if that leaves no more than this part of a machine
    # idle. Which is best depends on how scarce the short jobs are, so each is tried.
    SLACK_PARTS = (100, 40, 8192)
    MOST_JOBS_FOR_SLACK = 200_000  # with more, one trial of minimum slack is many slices long
    BOUND = 500_000  # the work of the dual feasible functions
    # The work of trying a capacity, and for each job: with each heuristic, and to offer a plan.
    TRIAL, FIRST_FIT_JOB, SLACK_JOB, OFFER_JOB = 30_000, 15, 60, 4


class Cover:
    """The exact covers."""

    MOST_JOBS = 128  # a pattern is two machine words
    # With this few jobs and loads of this many bits, no plan meets the simple bounds, and only the
    # full cover can be expected to prove one optimal. It then gets this share of the time.
    FEW_JOBS, WIDE_BITS, WIDE_SHARE = 64, 24, 60
    # The restricted covers: the jobs that a pattern may have above the mean, and the multiple of
    # the mean idle room that it may leave (0 for any). Most optimal solutions need no others.
    RESTRICTIONS = ((1, 3), (1, 0), (2, 3))
    # A restricted cover gives up on a capacity after this much work for each so many patterns, and
    # tries again with a limit that many times larger once the others have had their turn.
    WORK_LIMIT, PATTERNS_PER_LIMIT, LIMIT_GROWTH = 40_000_000, 10_000, 3
    # A pass over the subsets keeps this many patterns, and one more for each so many subsets, since
    # a long pass is dear to repeat. A later pass keeps that many times those already searched.
    LEAST_LISTED, SUBSETS_PER_LISTED, MOST_LISTED, RELISTED = 500, 200, 100_000, 4
    # The next capacity has one pattern in this many more. The search grows as a high power of them.
    GROWTH_ONE_IN = 2


class ColumnGeneration:
    """The configuration LP."""

    # Durations are rounded down until the LP has this few rows. With still more distinct durations,
    # rounding loses too much.
    MOST_KINDS, MOST_DURATIONS = 1_200, 50_000
    MOST_COUNT = 64  # the pricing table has a layer for each count, so larger limits are dropped
    MOST_CHOICES = 200_000  # of a kind and a number of its jobs, which one pricing step scans
    SEEDS_PER_KIND = 10  # the fullest patterns of up to three jobs that the LP starts with
    # The capacities of successive dives, in quarters of the way from the bound to the incumbent.
    # The bound is tried most, as the LP is nearly always tight.
    DIVE_QUARTERS = (0, 1, 0, 2, 4)
    # Within this many units of the incumbent, capacities are refuted one by one, not by galloping.
    NARROW_GAP = 8
    # Galloping starts at this part of the gap. The LP's own bound is found to within that part, and
    # the first tree is that far above it, since trees for nearer capacities would be much the same.
    GALLOP_PART, PRECISION_PART = 16, 32
    DIVE_SHARE, TREE_SHARE = 1, 2
    # Up to this many jobs a machine, the other subsolvers rarely finish what they do not finish at
    # once, and the LP gets this many times its usual share.
    FEW_JOBS_PER_MACHINE, FAVOUR = 3.5, 6


class Branching:
    """Branch and price."""

    # Rounds of cuts before a node is split, and the most cuts in the LP, as each slows it down.
    ROOT_ROUNDS, NODE_ROUNDS, MOST_CUTS = 5, 1, 100
    LONGEST_KINDS = 6  # of a pattern, which are paired for a split; short jobs decide little
    MOST_KINDS = 2_000  # each merge adds one, and a deeper tree would outgrow its memory
    MOST_EVIDENCE = 4_000_000  # weights, or 32 MB; a larger tree keeps no refutation


class Diving:
    """Rounding the LP's solution."""

    HANDOVERS = (120, 60, 24)  # the other subsolvers get a try when this many jobs are left
    HANDOVER_WORK = Allowance.FULL // 3
    # A round fixes fractional patterns on one machine in this many: more rounds would cost more
    # LPs, and fewer would fix patterns that exclude each other.
    ROUNDED_ONE_IN = 12
    LEAST_NOISE = 0.6  # later dives rank patterns by their value times a factor from this to 1


class Separators:
    """Contiguous splits."""

    MACHINE_WORK = 50  # one trial, per machine
    TRANSITION_WORK = 900  # one step of the dynamic program that levels a split
    # A large least load is only a preference, so a trial for it gives up after this many slices.
    PREFERENCE_SLICES = 4
