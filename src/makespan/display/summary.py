"""A plan's result in plain words, for the table and for the plot."""

import math
from decimal import ROUND_CEILING, Context, Decimal

from makespan.cells.text import counted
from makespan.model.schedule import Schedule
from makespan.plans.plan import Plan, notation_of


def percent(fraction: float) -> str:
    """Rounded up to two digits, so that "at most" stays true.

    >>> percent(0.00391), percent(0.125), percent(0.1 + 1e-17), percent(2e-9)
    ('0.4%', '13%', '10%', '0.0000002%')
    """
    if not math.isfinite(fraction):
        return "any amount"
    rounded = Context(prec=2, rounding=ROUND_CEILING).normalize(Decimal(f"{100 * fraction:.12g}"))
    return f"{rounded:f}%"


def verdict(schedule: Schedule) -> str:
    return "optimal" if schedule.optimal else f"at most {percent(schedule.gap)} above the optimum"


def headline(plan: Plan) -> str:
    jobs, machines = counted(len(plan.jobs.durations), "job"), counted(plan.machines, "machine")
    return f"{jobs} on {machines}, method {plan.schedule.method}"


def machines_verdict(plan: Plan) -> str | None:
    """Under a deadline: whether fewer machines might do."""
    if plan.least_machines is None or "deadline" not in plan.rules:
        return None
    deadline = f"the deadline of {plan.jobs.notation.show(plan.rules['deadline'])}"
    if plan.least_machines == plan.machines:
        return f"the fewest that can meet {deadline}"
    return f"{deadline} needs at least {plan.least_machines:,}"


def moves(plan: Plan) -> str | None:
    """With a previous plan: how many jobs moved, and at what cost."""
    if "previous" not in plan.rules:
        return None
    costs, limit = plan.rules.get("move_costs"), plan.rules.get("max_moves")
    show = notation_of(costs).show
    cost = f", at a cost of {show(plan.schedule.moves)}" if costs else ""
    allowed = "" if limit is None else f" (at most {show(limit)} allowed)"
    return f"{counted(len(plan.schedule.moved), 'job')}{cost}{allowed}"
