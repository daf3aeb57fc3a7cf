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
    """The solver's quick answer; then a search for `seconds`, unless it has proved the bound."""
    rules = limiting_rules(saved.rules)
    for time_limit in _time_limits(seconds):
        try:
            schedule = solve(saved.durations, saved.machines, time_limit=time_limit, **rules)
        except (InputError, NoPlanError):
            continue
        yield schedule.assignment
        if schedule.optimal or schedule.lower_bound >= bound:
            return


def on_fewer_machines(bound: int, saved: SavedPlan, seconds: float) -> Iterator[Indices]:
    """The same for plans that meet the deadline on fewer than `bound` machines."""
    rules = packing_rules(saved.rules)
    for time_limit in _time_limits(seconds):
        try:
            packing = fewest_machines(saved.durations, time_limit=time_limit, **rules)
        except (InputError, NoPlanError):
            continue
        yield packing.schedule.assignment
        if packing.optimal or packing.lower_bound >= bound:
            return


def _time_limits(seconds: float) -> list[float | None]:
    """With no limit, the solver does a small fixed amount of work."""
    return [None, seconds] if seconds else [None]
