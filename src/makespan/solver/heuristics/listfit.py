"""LISTFIT (Gupta and Ruiz-Torres, 2001)."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

import makespan._core as _core
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InputError
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.multifit import bisect_capacity

# The time grows with the square of the jobs, and is seconds at this many.
MAX_LISTFIT_JOBS = 2_000


def listfit(data: ProblemData) -> Solution:
    """MULTIFIT on about 4n orders of the jobs. Never worse than MULTIFIT; quadratic in n."""
    *_, best = listfit_steps(data)
    return best


def listfit_steps(data: ProblemData) -> Iterator[Solution]:
    """The best plan so far, after each order. The first order is MULTIFIT's own."""
    PLAIN_ONLY.require(data)
    if data.jobs > MAX_LISTFIT_JOBS:
        raise InputError(
            f"method 'listfit' takes at most {MAX_LISTFIT_JOBS:,} jobs, not {data.jobs:,}"
        )
    bound = simple_bound(data)
    best = None
    for order in _orders(data.jobs):
        pack = partial(_first_fit, data, data.durations[order])
        to_beat = math.inf if best is None else best.makespan
        found = bisect_capacity(data, pack, to_beat)
        if best is None or found.makespan < best.makespan:
            machine_of = data.blank()
            machine_of[order] = found.machine_of
            best = Solution(found.makespan, machine_of)
        yield best
        if found.makespan == bound:
            return


def _orders(jobs: int) -> Iterator[Indices]:
    """The authors' list X and then their list Y, each with falling or with rising durations.

    At first Y has all jobs. Then its last job moves to X, again and again.
    """
    falling = np.arange(jobs, dtype=np.int32)
    for y_rises, x_rises in product((False, True), repeat=2):
        all_jobs = falling[::-1] if y_rises else falling
        for y_length in range(max(jobs, 1), 0, -1):
            x = all_jobs[y_length:]
            y = all_jobs[:y_length]
            if x_rises != y_rises:
                x = x[::-1]
            yield np.concatenate((x, y))


def _first_fit(data: ProblemData, durations: Times, capacity: int) -> Solution | None:
    machine_of = data.blank()
    capacity = min(capacity, data.total)
    makespan = _core.first_fit(durations, data.machines, capacity, machine_of)
    if makespan is None:
        return None
    return Solution(makespan, machine_of)
