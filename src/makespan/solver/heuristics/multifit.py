"""MULTIFIT (Coffman, Garey and Johnson, 1978)."""

import math
from collections.abc import Callable
from functools import partial

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY


def multifit(data: ProblemData, to_beat: float = math.inf) -> Solution:
    """Bisect for a capacity at which first-fit decreasing needs m machines: within 13/11.

    It gives up, with any plan, once it is clear that its makespan will not be below `to_beat`.
    """
    return bisect_capacity(data, partial(first_fit_decreasing, data), to_beat)


def first_fit_decreasing(data: ProblemData, capacity: int) -> Solution | None:
    """Put each job, longest first, on the first machine with room. None if one finds no room."""
    PLAIN_ONLY.require(data)
    machine_of = data.blank()
    capacity = min(capacity, data.total)
    makespan = _core.first_fit_decreasing(data.durations, data.machines, capacity, machine_of)
    if makespan is None:
        return None
    return Solution(makespan, machine_of)


def bisect_capacity(
    data: ProblemData, pack: Callable[[int], Solution | None], to_beat: float = math.inf
) -> Solution:
    """The best plan that first fit, `pack`, makes in a bisection between one and two mean loads.

    First fit repeats a plan at every capacity down to that plan's makespan. So those need no trial,
    and no plan found above a capacity that failed has a makespan within it.
    """
    PLAIN_ONLY.require(data)
    low = max(divide_up(data.total, data.machines), data.longest)
    high = max(divide_up(2 * data.total, data.machines), data.longest)
    best: Solution | None = None
    while low < min(high, to_beat):
        capacity = (low + high) // 2
        if best is None or best.makespan > capacity:
            solution = pack(capacity)
            if solution is None:
                low = capacity + 1
                continue
            best = solution
        high = capacity
    if best is None:
        best = pack(high)
    assert best is not None, "first fit always succeeds at twice the mean load"
    return best
