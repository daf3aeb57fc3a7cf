"""MULTIFIT (Coffman, Garey and Johnson, 1978)."""

import math
from collections.abc import Callable
from functools import partial

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution


def multifit(data: ProblemData, to_beat: float = math.inf) -> Solution:
    """Bisect for a capacity at which first-fit decreasing needs m machines: within 13/11.

    It gives up, with any plan, once it is clear that its makespan will not be below `to_beat`.
    """
    return bisect_capacity(data, partial(first_fit_decreasing, data), to_beat)


def first_fit_decreasing(data: ProblemData, capacity: int) -> Solution | None:
    machine_of = data.blank()
    makespan = _core.first_fit_decreasing(
        data.durations, data.machines, min(capacity, data.total), machine_of
    )
    return None if makespan is None else Solution(makespan, machine_of)


def bisect_capacity(
    data: ProblemData, pack: Callable[[int], Solution | None], to_beat: float = math.inf
) -> Solution:
    """The best plan that first fit, `pack`, makes in a bisection between one and two mean loads.

    First fit repeats a plan at every capacity down to that plan's makespan. So those need no trial,
    and no plan found above a capacity that failed has a makespan within it.
    """
    low = max(-(-data.total // data.machines), data.longest)
    high = max(-(-2 * data.total // data.machines), data.longest)
    best = None
    while low < min(high, to_beat):
        capacity = (low + high) // 2
        solution = best if best and best.makespan <= capacity else pack(capacity)
        if solution is None:
            low = capacity + 1
        else:
            high, best = capacity, solution
    best = best or pack(high)
    assert best is not None, "first fit always succeeds at twice the mean load"
    return best
