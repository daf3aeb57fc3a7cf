"""MULTIFIT (Coffman, Garey and Johnson, 1978)."""

from collections.abc import Callable
from functools import partial

from makespan import _core
from makespan.model.instance import Instance, Plan, best_of


def multifit(instance: Instance) -> Plan:
    """Bisect for a capacity at which first-fit decreasing needs m machines: within 13/11."""
    return bisect_capacity(instance, partial(first_fit_decreasing, instance))


def first_fit_decreasing(instance: Instance, capacity: int) -> Plan | None:
    machine_of = instance.blank()
    makespan = _core.first_fit_decreasing(
        instance.durations, instance.machines, min(capacity, instance.total), machine_of
    )
    return None if makespan is None else Plan(makespan, machine_of)


def bisect_capacity(instance: Instance, pack: Callable[[int], Plan | None]) -> Plan:
    """The best plan that `pack` makes during a bisection between one and two mean loads."""
    low = max(-(-instance.total // instance.machines), instance.longest)
    high = max(-(-2 * instance.total // instance.machines), instance.longest)
    best = None
    while low < high:
        capacity = (low + high) // 2
        plan = pack(capacity)
        if plan is None:
            low = capacity + 1
        else:
            high, best = capacity, best_of(best or plan, plan)
    best = best or pack(high)
    assert best is not None, "first fit always succeeds at twice the mean load"
    return best
