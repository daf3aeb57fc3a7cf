"""Asks the solver for plans that might beat a claimed bound.

These are only candidates. The checker adds each up and tests it under every constraint, so a defect
in the solver can leave a false bound undetected, but cannot fail a true one.
"""

from collections.abc import Iterator
from contextlib import suppress

from makespan import InputError, NoPlanError, fewest_machines, solve
from makespan.cells.notation import Amount
from makespan.cli.planning import binding
from makespan.model.arrays import Indices
from makespan.plans.plan import Rules
from makespan.readers.tables.values import Values


def with_makespan_below(
    bound: Amount, durations: Values, machines: int, rules: Rules, seconds: float
) -> Iterator[Indices]:
    """The solver's quick answer; then a search for `seconds`, unless it has proved the bound."""
    for time_limit in _time_limits(seconds):
        with suppress(InputError, NoPlanError):
            schedule = solve(durations, machines, time_limit=time_limit, **binding(rules))
            yield schedule.assignment
            if schedule.optimal or schedule.lower_bound >= bound:
                return


def on_fewer_machines(
    bound: int, durations: Values, rules: Rules, seconds: float
) -> Iterator[Indices]:
    """The same for plans that meet the deadline on fewer than `bound` machines."""
    arguments = binding(rules, with_deadline=True)
    for time_limit in _time_limits(seconds):
        with suppress(InputError, NoPlanError):
            packing = fewest_machines(durations, time_limit=time_limit, **arguments)
            yield packing.schedule.assignment
            if packing.optimal or packing.lower_bound >= bound:
                return


def _time_limits(seconds: float) -> tuple[float | None, ...]:
    """With no limit, the solver does a small fixed amount of work."""
    return (None, seconds) if seconds else (None,)
