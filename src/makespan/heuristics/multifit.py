"""MULTIFIT (Coffman, Garey and Johnson, 1978)."""

import math
from collections.abc import Callable
from functools import partial

from makespan import _core
from makespan.model.instance import Instance, Plan


def multifit(instance: Instance, to_beat: float = math.inf) -> Plan:
    """Bisect for a capacity at which first-fit decreasing needs m machines: within 13/11.

    It gives up, with any plan, once it is clear that its makespan will not be below `to_beat`.
    """
    return bisect_capacity(instance, partial(first_fit_decreasing, instance), to_beat)


def first_fit_decreasing(instance: Instance, capacity: int) -> Plan | None:
    machine_of = instance.blank()
    makespan = _core.first_fit_decreasing(
        instance.durations, instance.machines, min(capacity, instance.total), machine_of
    )
    return None if makespan is None else Plan(makespan, machine_of)


def bisect_capacity(
    instance: Instance, pack: Callable[[int], Plan | None], to_beat: float = math.inf
) -> Plan:
    """The best plan that first fit, `pack`, makes in a bisection between one and two mean loads.

    First fit repeats a plan at every capacity down to that plan's makespan. So those need no trial,
    and no plan found above a capacity that failed has a makespan within it.
    """
    low = max(-(-instance.total // instance.machines), instance.longest)
    high = max(-(-2 * instance.total // instance.machines), instance.longest)
    best = None
    while low < min(high, to_beat):
        capacity = (low + high) // 2
        plan = best if best and best.makespan <= capacity else pack(capacity)
        if plan is None:
            low = capacity + 1
        else:
            high, best = capacity, plan
    best = best or pack(high)
    assert best is not None, "first fit always succeeds at twice the mean load"
    return best
