"""A plan's result in plain words, for the table and for the plot."""

import math
from decimal import ROUND_CEILING, Context, Decimal

from makespan.cells.notation import Notation
from makespan.constraints.previous import MaxMovesForm, MoveCostsForm
from makespan.model.errors import counted
from makespan.model.schedule import Schedule
from makespan.plans.plan import Plan, as_amount, notation_named

_TWO_DIGITS_UP = Context(prec=2, rounding=ROUND_CEILING)


def percent(fraction: float) -> str:
    """Rounded up to two digits, so that "at most" stays true.

    >>> percent(0.00391), percent(0.125), percent(0.1 + 1e-17), percent(2e-9)
    ('0.4%', '13%', '10%', '0.0000002%')
    """
    if not math.isfinite(fraction):
        return "any amount"
    without_noise = Decimal(f"{100 * fraction:.12g}")
    return f"{_TWO_DIGITS_UP.normalize(without_noise):f}%"


def verdict(schedule: Schedule) -> str:
    """How good the makespan is."""
    if schedule.optimal:
        return "optimal"
    return f"at most {percent(schedule.gap)} above the optimum"


def headline(plan: Plan) -> str:
    """What was planned, and how."""
    jobs = counted(plan.jobs, "job")
    machines = counted(plan.machines, "machine")
    return f"{jobs} on {machines}, method {plan.schedule.method}"


def machines_verdict(plan: Plan) -> str | None:
    """Under a deadline: whether fewer machines might do."""
    if plan.least_machines is None or plan.deadline is None:
        return None
    deadline = f"the deadline of {plan.show(plan.deadline)}"
    if plan.least_machines == plan.machines:
        return f"the fewest that can meet {deadline}"
    return f"{deadline} needs at least {plan.least_machines:,}"


def moves(plan: Plan) -> str | None:
    """How many jobs moved, and at what cost. None if there is no previous plan."""
    if not plan.has_previous:
        return None
    text = counted(len(plan.schedule.moved), "job")
    notation = Notation.PLAIN
    costs = MoveCostsForm.of(plan.rules)
    if costs is not None:
        notation = notation_named(costs.value.notation)
        text += f", at a cost of {notation.show(plan.schedule.moves)}"
    limit = MaxMovesForm.of(plan.rules)
    if limit is not None:
        text += f" (at most {notation.show(as_amount(limit.value))} allowed)"
    return text
