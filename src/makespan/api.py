"""The public functions."""

from collections.abc import Hashable, Iterable
from typing import Any

from makespan.bounds.simple import simple_bound
from makespan.heuristics import HEURISTICS
from makespan.model.arguments import machine_count
from makespan.model.errors import InputError, shown
from makespan.model.instance import Instance, best_of
from makespan.model.schedule import Schedule
from makespan.model.workload import Workload
from makespan.search.spread import spread

METHODS = ("auto", *HEURISTICS)


def solve(
    jobs: Any, machines: int, *, names: Iterable[Hashable] | None = None, method: str = "auto"
) -> Schedule:
    """Split `jobs` over identical machines so that the last one finishes early."""
    machines = machine_count(machines)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {shown(method)}; the methods are {', '.join(METHODS)}")
    workload = Workload(jobs, names)
    instance = Instance(workload.scaled.ticks, machines)
    bound = simple_bound(instance)
    if method == "auto":
        cheap = ["slack", "lpt-rev", "ldm", "multifit", "combine"]
        cheap = cheap if instance.jobs <= 100_000 else cheap[:2]
        plan = spread(instance, best_of(*(HEURISTICS[name](instance) for name in cheap)))
    else:
        plan = HEURISTICS[method](instance)
    assignment = instance.in_input_order(plan.machine_of)
    return workload.schedule(assignment, machines, plan.makespan, bound, method)


def lower_bound(jobs: Any, machines: int) -> int | float:
    """A makespan that no plan beats, for the price of a sort.

    >>> lower_bound([5, 5, 5], 2)
    10
    """
    machines = machine_count(machines)
    scaled = Workload(jobs).scaled
    return scaled.bound(simple_bound(Instance(scaled.ticks, machines)))
