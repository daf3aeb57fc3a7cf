"""Asks the solver for plans that might beat a claimed bound.

These are only candidates. The checker adds each up and tests it under every rule, so a defect in
the solver can leave a false bound undetected, but cannot fail a true one.
"""

from collections.abc import Iterator

from makespan.api import fewest_machines, solve
from makespan.constraints import limiting_rules
from makespan.model.arrays import Indices
from makespan.model.errors import InputError, NoPlanError
from makespan.plans.packing_rules import packing_rules
from makespan.plans.saved import SavedPlan


def with_makespan_below(bound: float, saved: SavedPlan, seconds: float) -> Iterator[Indices]:
    """Assignments that may, or may not, have a makespan below `bound`.

    The first is the solver's quick answer. A search for `seconds` follows, unless the solver has
    already shown that it can do no better.
    """
    rules = limiting_rules(saved.rules)
    for time_limit in _time_limits(seconds):
        try:
            schedule = solve(saved.durations, saved.machines, time_limit=time_limit, **rules)
        except (InputError, NoPlanError):
            continue  # a try that finds no plan says nothing about the bound
        yield schedule.assignment
        if schedule.optimal or schedule.lower_bound >= bound:
            return


def on_fewer_machines(bound: int, saved: SavedPlan, seconds: float) -> Iterator[Indices]:
    """Assignments that may meet the deadline on fewer than `bound` machines.

    As for the makespan, a quick answer comes first and then a search for `seconds`.
    """
    rules = packing_rules(saved.rules)
    for time_limit in _time_limits(seconds):
        try:
            packing = fewest_machines(saved.durations, time_limit=time_limit, **rules)
        except (InputError, NoPlanError):
            continue  # a try that finds no plan says nothing about the bound
        yield packing.schedule.assignment
        if packing.optimal or packing.lower_bound >= bound:
            return


def _time_limits(seconds: float) -> list[float | None]:
    """The time limit of each try.

    With None, the solver does a small fixed amount of work.
    """
    return [None, seconds] if seconds else [None]
