"""Reads back what a saved plan records: its constraints, its assignment and its times."""

import re
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from makespan.cells.notation import Amount
from makespan.cells.parsing import exact_value
from makespan.checker.building import instance_of
from makespan.checker.instance import Allocation
from makespan.constraints import FORMS
from makespan.constraints.form import mapping
from makespan.model.arguments import non_negative
from makespan.model.arrays import Indices
from makespan.plans.csv_rules import has_timing_columns, timing_rules
from makespan.plans.plan import Rules, in_force
from makespan.plans.rule_column import RuleColumn
from makespan.readers.load import JobFile
from makespan.readers.tables.columns import find_column, folded
from makespan.readers.tables.values import Values

# Whole columns, a cell to a line, in the forms that our writers give to times. The limits on
# digits keep an integer within int64, and a whole part exact in a float.
_INTEGERS = re.compile(r"(?:[0-9]{1,18}+\n)*+")
_DECIMALS = re.compile(r"(?:[0-9]{1,15}+(?:\.[0-9]++)?+(?:e-[0-9]++)?+\n)*+")
_CLOCKS = re.compile(r"(?:[0-9]{1,9}+:[0-5][0-9]:[0-5][0-9](?:\.[0-9]++)?+\n)*+")
_WORDS = re.compile(r"(?:(?:[0-9]{1,9}+[hm] ){0,2}+[0-9]{1,9}+(?:\.[0-9]++)?+[hms]\n)*+")
_SEPARATORS = str.maketrans("hms:", "    ")


class SavedPlan(NamedTuple):
    """A plan as its file has it, with nothing verified but the form of its values."""

    rules: Rules
    solution: Allocation  # in the checker's form
    starts: Values | None  # those of a CSV plan, which had to be read for its initial loads


def saved_plan(jobs: JobFile) -> SavedPlan:
    assignment = saved_assignment(jobs)
    machines = jobs.machines or int(assignment.max(initial=-1)) + 1
    rules, starts = saved_rules(jobs, jobs.machines), None
    if not jobs.table.saved:
        starts = saved_times(jobs, "start")
        if has_timing_columns(jobs.table):
            rules = in_force(timing_rules(jobs.table, assignment, machines))
        elif starts is not None:
            rules = in_force({"initial_loads": _first_starts(jobs, assignment, starts)})
    instance = instance_of(jobs.durations, machines, rules, jobs.describe)
    if starts is not None and re.search(r"\.|e\+", "".join(_cells(jobs, "start")[:1])):
        instance = replace(instance, is_whole=False)  # the plan's sums were made in floats
    return SavedPlan(rules, Allocation(instance, assignment), starts)


def saved_rules(jobs: JobFile, machines: int | None, replaced: Container[str] = ()) -> Rules:
    """Those that a JSON plan records and are not `replaced`, for a plan on so many machines."""
    table, rules = jobs.table, {}
    if not table.saved:
        return {}
    shared = mapping(table.saved.get("constraints") or {}, '"constraints"')
    # What a rule reads if no job has its field, or if it has none.
    blank = replace(table, columns=[[""] * len(table)], headings=["field"])
    for argument, form in FORMS.items():
        value = shared.get(argument) if form.shared else None
        has_field = form.job_key in (table.headings or ())
        if argument not in replaced and (has_field or value is not None):
            blank.headings = [key := form.job_key or "field"]
            column = RuleColumn(table if has_field else blank, key, machines)
            rules[argument] = form.load(value, column)
    return in_force(rules)


def saved_assignment(jobs: JobFile) -> Indices:
    """The machine of each job, from 0."""
    return np.array(RuleColumn(jobs.table, "machine", jobs.machines).assignment(), np.int32)


def saved_times(jobs: JobFile, heading: str) -> Values | None:
    """The "start" or the "end" of each job, or None where the plan leaves them out."""
    if heading not in map(folded, jobs.table.headings or []):
        return None
    column = find_column(jobs.table, heading)
    cells = jobs.table.columns[column]
    if (times := _uniform_times(cells)) is not None:
        return times
    values = list(map(exact_value, cells))
    if None in values:
        raise jobs.table.error(values.index(None), column, "is not a time")
    return np.array(values, object)


def _cells(jobs: JobFile, heading: str) -> Sequence[str]:
    return jobs.table.columns[find_column(jobs.table, heading)]


def _uniform_times(cells: Sequence[str]) -> Values | None:
    """Parses a whole column at once, which is many times faster, if it is as we write it."""
    text = "\n".join(cells) + "\n"
    if text.count("\n") != len(cells):
        return None
    if _INTEGERS.fullmatch(text):
        return np.fromstring(text, np.int64, sep=" ")
    if _DECIMALS.fullmatch(text):
        return np.fromiter(map(float, cells), np.float64, len(cells))
    is_clock = _CLOCKS.fullmatch(text)
    if not is_clock and not _WORDS.fullmatch(text):
        return None
    terms: Values = np.fromstring(
        text.translate(_SEPARATORS), np.float64 if "." in text else np.int64, sep=" "
    )
    if is_clock:
        return np.asarray(terms.reshape(-1, 3) @ [3600, 60, 1])
    signs = np.frombuffer(text.encode(), np.uint8)
    is_unit = signs[:-1] >= ord("h")
    units, ends_cell = signs[:-1][is_unit], signs[1:][is_unit] == ord("\n")
    terms[units == ord("h")] *= 3600
    terms[units == ord("m")] *= 60
    return np.add.reduceat(terms, np.flatnonzero(np.append(True, ends_cell[:-1])))


def _first_starts(jobs: JobFile, assignment: Indices, starts: Values) -> list[Amount] | None:
    """A CSV plan shows its initial loads: its first jobs start late."""
    first = np.full(assignment.max(initial=-1) + 1, starts.max(initial=0), starts.dtype)
    np.minimum.at(first, assignment, starts)
    late = np.flatnonzero((starts == first[assignment]) & (starts > 0))
    cells = _cells(jobs, "start")
    loads: list[Amount] = [0] * len(first)
    is_whole = jobs.durations.dtype.kind == "i"
    for job in late.tolist():
        start = exact_value(cells[job]) or 0
        non_negative(start, "a start")
        loads[assignment[job]] = int(start) if is_whole and start == int(start) else start
    return loads if len(late) else None
