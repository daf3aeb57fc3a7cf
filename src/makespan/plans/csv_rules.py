"""The columns by which a CSV plan explains its times, where it has speeds or setups.

Without them a reader would take setups for initial loads, and times at other speeds for errors.
Rules that only restrict where jobs go need no column, as a bound without them is still true.
"""

from collections.abc import Iterator
from typing import Any

from makespan.cells.parsing import exact_value
from makespan.constraints.form import Labelled, amount
from makespan.constraints.setups import setup_of_each
from makespan.model.arrays import Indices
from makespan.model.errors import InputError, shown
from makespan.plans.plan import Plan, Rules
from makespan.plans.rule_column import RuleColumn
from makespan.readers.table import Table
from makespan.readers.tables.columns import TIMING_HEADINGS, folded

_SPEED, _INITIAL, _SETUP, _SETUP_COST = TIMING_HEADINGS


def timing_columns(plan: Plan) -> Iterator[tuple[str, list[str]]]:
    """Headings and cells. A machine's speed and initial load stand beside each of its jobs."""
    rules, exact = plan.rules, plan.jobs.notation.exact
    if not rules.keys() & {"speeds", "setups"}:
        return
    machines = plan.schedule.assignment.tolist()
    for heading, argument, show in ((_SPEED, "speeds", str), (_INITIAL, "initial_loads", exact)):
        if argument in rules:
            yield heading, list(map(list(map(show, rules[argument])).__getitem__, machines))
    if setups := rules.get("setups"):
        label_of = setup_of_each(setups)
        labels = [label_of.get(job, "") for job in range(len(machines))]
        costs = dict(zip(setups.labels, (exact(cost) for cost, _ in setups), strict=True))
        yield _SETUP, labels
        yield _SETUP_COST, [costs.get(label, "") for label in labels]


def has_timing_columns(table: Table) -> bool:
    return table.saved == {} and any(folded(h) in TIMING_HEADINGS for h in table.headings or ())


def timing_rules(table: Table, assignment: Indices, machines: int) -> Rules:
    """What those columns say. A machine that has no job is given speed 1 and no initial load."""
    headings, rules = list(map(folded, table.headings or ())), {}
    owners = [f"machine {machine + 1}" for machine in range(machines)]
    for heading, argument, idle in ((_SPEED, "speeds", 1), (_INITIAL, "initial_loads", 0)):
        if heading in headings:
            found = _one_each(table, heading, list(map(owners.__getitem__, assignment.tolist())))
            rules[argument] = [found.get(owner, idle) for owner in owners]
    if 0 in rules.get("speeds", ()):
        raise InputError(f"the speeds in column {shown(_SPEED)} must be above 0")
    if {_SETUP, _SETUP_COST} & set(headings):
        column = RuleColumn(table, _SETUP, None)
        costs = _one_each(table, _SETUP_COST, column.parsed(lambda x: x and f"setup {x!r}"))
        groups = column.groups()
        pairs = zip(groups.labels, groups, strict=True)
        rules["setups"] = Labelled({x: (costs[f"setup {x!r}"], jobs) for x, jobs in pairs})
    return rules


def _one_each(table: Table, heading: str, owners: list[str]) -> dict[str, Any]:
    """The number that all the rows of each owner must agree on."""
    found: dict[str, Any] = {}
    numbers = RuleColumn(table, heading, None).parsed(_number)
    for row, (owner, number) in enumerate(zip(owners, numbers, strict=True)):
        if owner and (number is None or found.setdefault(owner, number) != number):
            raise InputError(
                f"{table.place(row)}: each job of {owner:.200} must have the same number in "
                f"column {shown(heading)}; if the job was moved by hand, change that cell too"
            )
    return found


def _number(text: str) -> Any:
    if (value := exact_value(text)) is None:
        return None
    amount(value, "holds a number that")
    return int(value) if value == int(value) and "e" not in text.lower() else value
