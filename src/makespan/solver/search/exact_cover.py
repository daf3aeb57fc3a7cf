"""Exact cover by patterns, for up to 128 jobs with little room to spare.

A pattern is a set of jobs for one machine. No machine can leave more room idle than all have to
spare together, so only the patterns that fill a machine that well are listed. A solution is a
choice of patterns that has each job once. If all patterns were listed and there is no such choice,
the capacity is refuted. The kernels are explained in `cpp/search/exact_cover.hpp`.
"""

import math
from collections.abc import Generator

import numpy as np

from makespan._core import ExactCover, MeetInTheMiddle, Outcome, Patterns
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Cover, Slices

_SUPPORT = Support("the exact covers", {"initial", "cardinality"})


def _full(context: Context) -> Steps:
    """Exact cover by every pattern there is, which also proves bounds."""
    yield from _ascend(context, Cover.MOST_JOBS)


def _restricted(context: Context) -> Steps:
    """Exact cover by patterns with about the mean number of jobs, and the mean idle room.

    Those are few, and most instances have an optimal solution of no others. Failure proves nothing.
    """
    jobs = int(np.count_nonzero(context.data.durations))
    mean_jobs = divide_up(jobs, context.data.machines)
    restrictions = list(Cover.RESTRICTIONS)
    work_limit = Cover.WORK_LIMIT
    while restrictions:
        for extra_jobs, idle_factor in restrictions.copy():
            gave_up = yield from _ascend(context, mean_jobs + extra_jobs, idle_factor, work_limit)
            if not gave_up:
                restrictions.remove((extra_jobs, idle_factor))
        work_limit *= Cover.LIMIT_GROWTH


def _ascend(
    context: Context, most_jobs: int, idle_factor: int = 0, work_limit: float = math.inf
) -> Generator[int, None, bool]:
    """Try capacities from the bound up, since patterns multiply as the capacity grows.

    A pattern has at most `most_jobs` jobs. It leaves at most `idle_factor` times the mean room
    idle, unless that is 0. Returns whether a higher work limit could help.
    """
    state = context.state
    is_complete = most_jobs >= Cover.MOST_JOBS and idle_factor == 0
    halves = MeetInTheMiddle(context.data.kernel_data(), state.upper, most_jobs)
    if not (yield from _listed(halves)):
        return False
    least_wanted = Cover.LEAST_LISTED + halves.subsets() // Cover.SUBSETS_PER_LISTED
    least_wanted = min(least_wanted, Cover.MOST_LISTED)

    patterns = None
    floor = 0  # the least capacity that is still to be tried
    searched = 0  # the number of patterns in the last search
    gave_up = False
    while not state.closed:
        low, high = state.targets()
        floor = state.round_up(max(floor, low))
        if floor > high:
            break
        if patterns is None or patterns.capacity() < floor:
            del patterns  # which frees their memory before the next are built
            wanted = max(least_wanted, Cover.RELISTED * searched)
            patterns = Patterns(halves, floor, high, idle_factor, wanted)
            if not (yield from _listed(patterns)):
                return False
            continue

        at_floor = patterns.count_within(floor)
        next_count = at_floor + at_floor // Cover.GROWTH_ONE_IN + context.data.machines
        capacity = max(floor, min(patterns.capacity_for(next_count), high))
        searched = patterns.count_within(capacity)
        limit = work_limit * (1 + searched // Cover.PATTERNS_PER_LIMIT)
        outcome, capacity = yield from _cover(
            context, patterns, floor, capacity, is_complete, limit
        )
        if outcome is Outcome.TOO_LARGE:
            return False
        if capacity < state.upper:
            floor = capacity + 1
            if outcome is Outcome.RUNNING and state.is_open(capacity):
                gave_up = True
    return gave_up


def _cover(
    context: Context,
    patterns: Patterns,
    floor: int,
    capacity: int,
    is_complete: bool,
    work_limit: float,
) -> Generator[int, None, tuple[Outcome, int]]:
    """Decide the capacity, and then smaller ones down to `floor` for as long as covers are found.

    Returns the last outcome, and the capacity that it is for.
    """
    state = context.state
    is_guided = not is_complete
    kernel = ExactCover(patterns, capacity, is_guided)
    while True:
        outcome = yield from context.decide(kernel, capacity, is_complete, work_limit)
        # The incumbent that reaches the capacity may come from this search or from another.
        smaller = state.targets().high
        if state.closed or not floor <= smaller < state.upper <= capacity:
            return outcome, capacity
        capacity = smaller
        kernel.lower_capacity(capacity)


def _listed(kernel: MeetInTheMiddle | Patterns) -> Generator[int, None, bool]:
    """Run a kernel until its lists are complete. Returns False if they would be too long."""
    outcome = Outcome.RUNNING
    while outcome is Outcome.RUNNING:
        before = kernel.spent()
        outcome = kernel.run(Slices.LONGEST // 4)  # its last step may overshoot the slice by far
        yield kernel.spent() - before + Slices.CALL
    return outcome is Outcome.FOUND


RESTRICTED_COVER = Subsolver(_restricted, _SUPPORT, share=4, delay=100_000)
FULL_COVER = Subsolver(_full, _SUPPORT, share=3, delay=100_000)


def full_cover_for(data: ProblemData) -> Subsolver:
    """The full cover, with most of the time where the jobs are few and have many digits."""
    mean_load = data.total // data.machines
    if mean_load.bit_length() > Cover.WIDE_BITS and data.jobs <= Cover.FEW_JOBS:
        return FULL_COVER._replace(share=Cover.WIDE_SHARE)
    return FULL_COVER
