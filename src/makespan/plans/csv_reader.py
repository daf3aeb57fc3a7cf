"""Reads back the rules that a CSV plan shows: in columns of their own, or by its starts."""

from collections.abc import Sequence

import numpy as np

from makespan.cells.parsing import exact_value
from makespan.constraints import FLAG_ORDER
from makespan.constraints.values import Groups, Quantity, Rules, in_force
from makespan.model.arguments import non_negative
from makespan.model.arrays import Indices
from makespan.model.errors import InputError, shown
from makespan.model.loads import NumberArray
from makespan.plans.rule_column import RuleColumn
from makespan.plans.times import time_cells
from makespan.readers.load import JobFile
from makespan.readers.table import Table
from makespan.readers.tables.columns import TIMING_HEADINGS, folded


def has_rule_columns(table: Table) -> bool:
    """Whether this is a CSV plan with the columns that speeds and setups need."""
    headings = table.headings or ()
    return table.is_csv_plan and any(folded(heading) in TIMING_HEADINGS for heading in headings)


def csv_rules(
    jobs: JobFile, assignment: Indices, machines: int, starts: NumberArray | None
) -> Rules:
    """The rules that explain the times of a CSV plan."""
    if has_rule_columns(jobs.table):
        columns = _RuleColumns(jobs.table, assignment, machines)
        return in_force({form.argument: form.from_csv(columns) for form in FLAG_ORDER})
    if starts is None:
        return {}
    return in_force({"initial_loads": _first_starts(jobs, assignment, starts)})


class _RuleColumns:
    """A CSV plan as `constraints.form.CsvReader` describes it."""

    def __init__(self, table: Table, assignment: Indices, machines: int) -> None:
        self._table = table
        self._assignment = assignment
        self._machines = machines

    def has(self, heading: str) -> bool:
        return heading in map(folded, self._table.headings or ())

    def groups(self, heading: str) -> Groups:
        return RuleColumn(self._table, heading, None).groups()

    def per_machine(self, heading: str, idle: int) -> list[Quantity]:
        machines = [f"machine {machine + 1}" for machine in range(self._machines)]
        owners = [machines[machine] for machine in self._assignment.tolist()]
        number_of = self._agreed_numbers(heading, owners)
        return [number_of.get(machine, idle) for machine in machines]

    def per_group(self, heading: str, groups: Groups, noun: str) -> list[Quantity]:
        names = [f"{noun} {label!r}" for label in groups.labels]
        owners = [""] * len(self._assignment)
        for name, jobs in zip(names, groups, strict=True):
            for job in jobs:
                owners[job] = name
        number_of = self._agreed_numbers(heading, owners)
        return [number_of[name] for name in names]

    def _agreed_numbers(self, heading: str, owners: Sequence[str]) -> dict[str, Quantity]:
        """The number that all the rows of each owner must agree on. A row may have no owner."""
        numbers = RuleColumn(self._table, heading, None).parsed(_number)
        number_of: dict[str, Quantity] = {}
        for row, owner in enumerate(owners):
            if not owner:
                continue
            number = numbers[row]
            if number is None or number_of.setdefault(owner, number) != number:
                raise InputError(
                    f"{self._table.place(row)}: each job of {owner:.200} must have the same number "
                    f"in column {shown(heading)}; if the job was moved by hand, change that cell "
                    "too"
                )
        return number_of


def _number(text: str) -> Quantity | None:
    value = exact_value(text)
    if value is None:
        return None
    non_negative(value, "holds a number that")
    is_integer = value == int(value) and "e" not in text.lower()
    return int(value) if is_integer else value


def _first_starts(jobs: JobFile, assignment: Indices, starts: NumberArray) -> list[Quantity]:
    """Each machine's initial load, which is when its first job starts. Nothing if all are 0."""
    machines = int(assignment.max(initial=-1)) + 1
    earliest = np.full(machines, starts.max(initial=0), starts.dtype)
    np.minimum.at(earliest, assignment, starts)
    is_late_first = (starts == earliest[assignment]) & (starts > 0)
    if not is_late_first.any():
        return []
    cells = time_cells(jobs, "start")
    has_integers = jobs.durations.dtype.kind == "i"
    loads: list[Quantity] = [0] * machines
    for job in np.flatnonzero(is_late_first).tolist():
        start = exact_value(cells[job]) or 0
        non_negative(start, "a start")
        is_integer = has_integers and start == int(start)
        loads[assignment[job]] = int(start) if is_integer else start
    return loads
