"""Exact cover by patterns, for up to 128 jobs with little room to spare.

The method is explained in `cpp/search/exact_cover.hpp`.
"""

import math
from collections.abc import Generator
from functools import partial

import numpy as np

from makespan._core import ExactCover, MeetInTheMiddle, Outcome, Patterns
from makespan.model.problem_data import ProblemData
from makespan.solver.search.context import LOADS_AND_COUNTS, Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Cover, Slices


def _full(context: Context) -> Steps:
    """Exact cover by every pattern there is, which also proves bounds."""
    yield from _ascend(context, Cover.MOST_JOBS)


def _restricted(context: Context) -> Steps:
    """Exact cover by patterns with about the mean number of jobs, and the mean idle room.

    Those are few, and most instances have an optimal solution of no others. Failure proves nothing.
    """
    mean = -(-int(np.count_nonzero(context.data.durations)) // context.data.machines)
    restrictions, work_limit = list(Cover.RESTRICTIONS), Cover.WORK_LIMIT
    while restrictions:
        for extra_jobs, idle_factor in restrictions.copy():
            if not (yield from _ascend(context, mean + extra_jobs, idle_factor, work_limit)):
                restrictions.remove((extra_jobs, idle_factor))
        work_limit *= Cover.LIMIT_GROWTH


def _ascend(
    context: Context, most_jobs: int, idle_factor: int = 0, work_limit: float = math.inf
) -> Generator[int, None, bool]:
    """Try capacities from the bound up, since patterns multiply as the capacity grows.

    Returns whether a higher work limit could help.
    """
    state, complete = context.state, most_jobs >= Cover.MOST_JOBS and not idle_factor
    halves = MeetInTheMiddle(context.data.kernel_data(), state.upper, most_jobs)
    if not (yield from _listed(halves)):
        return False

    wanted = min(
        Cover.LEAST_LISTED + halves.subsets() // Cover.SUBSETS_PER_LISTED, Cover.MOST_LISTED
    )
    patterns, floor, count, gave_up = None, 0, 0, False
    while not state.closed:
        low, high = state.targets()
        floor = state.round_up(max(floor, low))
        if floor > high:
            break
        if patterns is None or patterns.capacity() < floor:
            del patterns  # before the next is built
            patterns = Patterns(
                halves, floor, high, idle_factor, max(wanted, Cover.RELISTED * count)
            )
            if not (yield from _listed(patterns)):
                return False
            continue
        count = patterns.count_within(floor)
        more = context.data.machines + count // Cover.GROWTH_ONE_IN
        capacity = max(floor, min(patterns.capacity_for(count + more), high))
        count = patterns.count_within(capacity)
        limit = partial(float, work_limit * (1 + count // Cover.PATTERNS_PER_LIMIT))
        kernel = ExactCover(patterns, capacity, not complete)
        outcome = yield from context.decide(kernel, capacity, complete, limit)
        # A better incumbent, from this search or another, leaves a smaller capacity in question.
        while floor <= (high := state.targets()[1]) < state.upper <= capacity and not state.closed:
            kernel.lower_capacity(capacity := high)
            outcome = yield from context.decide(kernel, capacity, complete, limit)
        del kernel  # before the next is built
        if outcome is Outcome.TOO_LARGE:
            return False
        if capacity < state.upper:
            gave_up |= outcome is Outcome.RUNNING and state.is_open(capacity)
            floor = capacity + 1
    return gave_up


def _listed(kernel: MeetInTheMiddle | Patterns) -> Generator[int, None, bool]:
    """Run a kernel until its lists are complete. Returns False if they would be too long."""
    outcome = Outcome.RUNNING
    while outcome is Outcome.RUNNING:
        before = kernel.spent()
        outcome = kernel.run(Slices.LONGEST // 4)  # its last step may overshoot the slice by far
        yield kernel.spent() - before + Slices.CALL
    return outcome is Outcome.FOUND


RESTRICTED_COVER = Subsolver(_restricted, LOADS_AND_COUNTS, share=4, delay=100_000)
FULL_COVER = Subsolver(_full, LOADS_AND_COUNTS, share=3, delay=100_000)


def full_cover_for(data: ProblemData) -> Subsolver:
    """The full cover, with most of the time where the jobs are few and wide."""
    is_wide = data.total // data.machines >> Cover.WIDE_BITS > 0
    if is_wide and data.jobs <= Cover.FEW_JOBS:
        return FULL_COVER._replace(share=Cover.WIDE_SHARE)
    return FULL_COVER
