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
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.heuristics.multifit import bisect_capacity

# The time grows with the square of the jobs, and is seconds at this many.
MAX_LISTFIT_JOBS = 2_000


def listfit(data: ProblemData) -> Solution:
    """MULTIFIT on about 4n orders of the jobs. Never worse than MULTIFIT; quadratic in n."""
    *_, best = listfit_steps(data)
    return best


def listfit_steps(data: ProblemData) -> Iterator[Solution]:
    """The best plan so far, after each order."""
    if data.jobs > MAX_LISTFIT_JOBS:
        raise InputError(
            f"method 'listfit' takes at most {MAX_LISTFIT_JOBS:,} jobs, not {data.jobs:,}"
        )
    bound = simple_bound(data)
    best = None
    for order in _orders(data.jobs):
        pack = partial(_first_fit, data, data.durations[order])
        makespan, machine_of = bisect_capacity(data, pack, best.makespan if best else math.inf)
        if best is None or makespan < best.makespan:
            best = Solution(makespan, data.blank())
            best.machine_of[order] = machine_of
        yield best
        if makespan == bound:
            return


def _orders(jobs: int) -> Iterator[Indices]:
    """List X then list Y, as Y's last job moves to X; each list falling or rising."""
    falling = np.arange(jobs, dtype=np.int32)
    for y_step, x_step in product((1, -1), repeat=2):
        y = falling[::y_step]
        for kept in range(jobs, 0, -1) if jobs else [0]:
            yield np.concatenate((y[kept:][:: y_step * x_step], y[:kept]))


def _first_fit(data: ProblemData, durations: Times, capacity: int) -> Solution | None:
    machine_of = data.blank()
    capacity = min(capacity, data.total)
    makespan = _core.first_fit(durations, data.machines, capacity, machine_of)
    return None if makespan is None else Solution(makespan, machine_of)
