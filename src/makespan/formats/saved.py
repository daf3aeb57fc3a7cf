"""What a saved plan says about its jobs."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from makespan.formats.constraints import Constraints, read_groups, read_machines
from makespan.formats.notation import Amount
from makespan.formats.readers.cells import exact_value
from makespan.formats.readers.columns import find_column
from makespan.formats.readers.load import JobFile
from makespan.model.arguments import non_negative, whole_number
from makespan.model.errors import InputError, shown


def saved_constraints(jobs: JobFile) -> Constraints:
    """Those that a JSON plan records; none for any other file."""
    table = jobs.table
    if not table.saved:
        return Constraints()
    fields = table.saved.get("constraints") or {}
    if not isinstance(fields, dict):
        raise InputError(f'"constraints" must be a mapping, not {shown(fields)}')
    limit, loads, deadline = map(fields.get, ("max_jobs", "initial_loads", "deadline"))
    if loads is not None and (not isinstance(loads, list) or len(loads) != jobs.machines):
        raise InputError('"initial_loads" must be a list with one load for each machine')
    headings = table.headings or []
    return Constraints(
        None if limit is None else whole_number(limit, '"max_jobs"', 0, 2**63),
        bool(fields.get("equal_counts")),
        None if loads is None else [amount(load, "an initial load") for load in loads],
        bool(fields.get("contiguous")),
        None if deadline is None else amount(deadline, '"deadline"'),
        read_machines(table, "pin", jobs.machines) if "pin" in headings else None,
        read_groups(table, "group") if "group" in headings else None,
    )


def amount(value: Any, what: str) -> Amount:
    """A number from a plan, checked, and otherwise as it stands."""
    non_negative(value, what)
    number: Amount = value
    return number


def saved_machines(jobs: JobFile) -> list[int]:
    """The machine of each job, from 1."""
    numbers = read_machines(jobs.table, "machine", jobs.machines)
    if None in numbers:
        column = find_column(jobs.table, "machine")
        raise jobs.table.error(numbers.index(None), column, "leaves a job without a machine")
    return list(filter(None, numbers))


def saved_times(jobs: JobFile, heading: str) -> list[Decimal]:
    """The "start" or the "end" of each job."""
    column = find_column(jobs.table, heading)
    times = []
    for row, cell in enumerate(jobs.table.columns[column]):
        if (time := exact_value(cell)) is None:
            raise jobs.table.error(row, column, "is not a time")
        times.append(time)
    return times


def replayed_constraints(jobs: JobFile, machine_of: list[int], machines: int) -> Constraints:
    """A CSV plan records no constraints, but shows initial loads: its first jobs start late."""
    constraints = saved_constraints(jobs)
    if jobs.table.saved:
        return constraints
    first: dict[int, Decimal] = {}
    for machine, start in zip(machine_of, saved_times(jobs, "start"), strict=True):
        first[machine] = min(start, first.get(machine, start))
    if not any(first.values()):
        return constraints
    loads = [max(first.get(machine, 0), 0) for machine in range(1, machines + 1)]
    return replace(constraints, initial_loads=[int(x) if x == int(x) else x for x in loads])
