"""A plan as CSV or TSV: the input's columns, then machine, start and end.

Where a plan has speeds or setups, further columns explain its times. Rules that only restrict
where jobs go need none, as a bound without them is still true.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from makespan.cells.text import guard_formula
from makespan.constraints import forms_in_flag_order, forms_of, load_rules
from makespan.constraints.json_numbers import is_written_as_fraction
from makespan.constraints.values import Quantity, Rules
from makespan.model.errors import InputError, shown
from makespan.plans.batches import time_batches
from makespan.plans.names import storable_names
from makespan.plans.plan import Plan, as_amount
from makespan.plans.saved_jobs import has_index_names
from makespan.readers.load import JobFile
from makespan.readers.options import Options
from makespan.readers.tables.candidates import Candidate
from makespan.readers.tables.columns import PLAN_HEADINGS, TIMING_HEADINGS, folded
from makespan.readers.tables.names import choose_names

# A sign that may need a guard, in cells that were each put after a NUL.
_SPECIAL_START = re.compile(r"\0[\s=+\-@']")
_SPECIAL = ',;\t"\r\n'
_NEEDS_QUOTES = re.compile(rf"^ |[{_SPECIAL}]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+(?:[.,]\d+)?")
_NOT_IN_TEXT_FILES = re.compile(r"[\0\ud800-\udfff]")  # NUL, and what UTF-8 cannot encode


@dataclass
class _CsvColumn:
    heading: str
    cells: list[str]
    holds_names: bool = False


def plan_csv(plan: Plan, separator: str = ",") -> Iterator[str]:
    """The text of the file, in pieces."""
    columns = _own_columns(plan) if plan.file is None else _file_columns(plan, plan.file)
    plan = replace(plan, rules=_kept_rules(plan.rules))
    columns += _rule_columns(plan)
    headings = [column.heading for column in columns] + PLAN_HEADINGS
    yield separator.join(_safe(headings, keep_numbers=False)) + "\n"

    as_text: Callable[[float], str] = repr
    if plan.notation.unit == "seconds":
        as_text = plan.notation.exact
    for batch in time_batches(plan, as_text):
        cells = [
            _safe(column.cells[batch.jobs], keep_numbers=not column.holds_names)
            for column in columns
        ]
        rows = zip(*cells, batch.machines, batch.starts, batch.ends, strict=True)
        yield "\n".join(map(separator.join, rows)) + "\n"


def omitted_work(plan: Plan) -> list[str]:
    """Descriptions of the work that a CSV plan has no room for, and so leaves out of its times."""
    kept = _kept_rules(plan.rules)
    return [
        f"all but the first of a job's {form.noun()}, and the time that those take"
        for form in forms_of(load_rules(plan.rules))
        if kept.get(form.argument) != form.value
    ]


def omissions(plan: Plan) -> list[str]:
    """Descriptions of all that a CSV plan leaves out.

    The bound is not among them, as reading the plan finds one again.
    """
    omitted = []
    lost_rules = [form.argument for form in forms_of(plan.rules) if form.kept_in_csv() is None]
    if lost_rules:
        omitted.append("the rules " + ", ".join(lost_rules))
    omitted += omitted_work(plan)
    if plan.schedule.certificate is not None:
        omitted.append("the certificate")
    if plan.names is None:
        omitted.append("that the jobs have no names (it numbers them from 1)")
    elif not all(isinstance(name, str) for name in plan.names):
        omitted.append("that names are integers")
    if _has_fractions([plan.durations.tolist(), *load_rules(plan.rules).values()]):
        omitted.append("the exact values of fractions")
    if not np.bincount(plan.schedule.assignment, minlength=plan.machines).all():
        omitted.append("the machines that have no job")
    return omitted


def _has_fractions(value: object) -> bool:
    if not isinstance(value, list | tuple):
        return is_written_as_fraction(value)
    are_plain = set(map(type, value)) <= {int, float}
    return not are_plain and any(map(_has_fractions, value))


def _kept_rules(rules: Rules) -> Rules:
    kept = {form.argument: form.kept_in_csv() for form in forms_of(rules)}
    return {argument: value for argument, value in kept.items() if value is not None}


def _rule_columns(plan: Plan) -> list[_CsvColumn]:
    forms = forms_in_flag_order(plan.rules)
    if not any(form.needs_csv_columns for form in forms):
        return []

    def as_time(time: Quantity) -> str:
        return plan.notation.exact(as_amount(time))

    assignment = plan.schedule.assignment.tolist()
    columns = []
    for form in forms:
        for heading, cells in form.csv_columns(assignment, as_time).items():
            columns.append(_CsvColumn(heading, cells))
    return columns


def _own_columns(plan: Plan) -> list[_CsvColumn]:
    """The columns of names and durations, for a plan that was not made from a file."""
    if plan.names is None:
        names = [str(job + 1) for job in range(plan.jobs)]
    else:
        names = [str(name) for name in storable_names(plan.names)]
        _require_plain_text(names)
    durations = _duration_cells(plan, with_bytes=plan.notation.unit == "bytes")
    return [_CsvColumn("name", names, holds_names=True), _CsvColumn("duration", durations)]


def _require_plain_text(names: list[str]) -> None:
    for job, name in enumerate(names):
        if _NOT_IN_TEXT_FILES.search(name):
            raise InputError(
                f"the name of job {job}, {shown(name)}, has a character that CSV and TSV cannot "
                "hold; save the plan as .json"
            )


def _duration_cells(plan: Plan, with_bytes: bool) -> list[str]:
    """Text that needs no option to be read."""
    unit = " B" if with_bytes else ""
    return [plan.notation.exact(as_amount(value)) + unit for value in plan.durations.tolist()]


def _file_columns(plan: Plan, jobs: JobFile) -> list[_CsvColumn]:
    """The input's columns, with one for the names. An earlier plan's results are left out."""
    table = jobs.table
    headings = table.headings or [""] * len(table.columns)
    roles = {jobs.name_column: "name", jobs.duration_column: "duration"}
    columns = []
    for index, cells in enumerate(table.columns):
        heading = headings[index] or roles.get(index, f"column {index + 1}")
        columns.append(_CsvColumn(heading, cells if isinstance(cells, list) else list(cells)))
    if not jobs.portable:
        had_units = jobs.notation.unit == "bytes" and table.notation.unit is None
        columns[jobs.duration_column].cells = _duration_cells(plan, with_bytes=had_units)

    if jobs.name_column is None or (plan.rules and _has_rival_for_names(jobs)):
        if has_index_names(jobs):
            columns = [column for column in columns if column.heading != "name"]
        _rename(columns, ["name"])
        columns.insert(0, _CsvColumn("name", jobs.labels(), holds_names=True))
    else:
        columns[jobs.name_column].cells = jobs.labels()
        columns[jobs.name_column].holds_names = True

    results = [*PLAN_HEADINGS, *TIMING_HEADINGS]
    if table.is_plan:
        return [column for column in columns if folded(column.heading) not in results]
    _rename(columns, results)
    return columns


def _rename(columns: list[_CsvColumn], taken: Sequence[str]) -> None:
    """Give other headings to the input's columns that have one of ours."""
    for column in columns:
        if folded(column.heading) in taken:
            column.heading = f"input {column.heading}"


def _has_rival_for_names(jobs: JobFile) -> bool:
    """Whether a reader without the flags would take another column, such as a rule's, for names."""
    table = jobs.table
    others = [index for index in range(len(table.columns)) if index != jobs.duration_column]
    candidates = [Candidate(table, index) for index in others]
    return choose_names(table, candidates, Options()) != jobs.name_column


def _safe(cells: list[str], keep_numbers: bool) -> list[str]:
    """Cells as they go into the file: no formulas, and quoted where they must be.

    Most need neither, which a search of all their text together shows quickly.
    """
    text = "\0" + "\0".join(cells)
    if _SPECIAL_START.search(text):
        cells = [_guarded(cell, keep_numbers) for cell in cells]
    if '"' in text:
        cells = [cell.replace('"', '""') for cell in cells]
    if "\0 " not in text and not any(sign in text for sign in _SPECIAL):
        return cells
    return [_quoted(cell) for cell in cells]


def _quoted(cell: str) -> str:
    # The test for a comma only spares the search in the usual case.
    if "," in cell or _NEEDS_QUOTES.search(cell):
        return f'"{cell}"'
    return cell


def _guarded(cell: str, keep_numbers: bool) -> str:
    if keep_numbers and _SIGNED_NUMBER.fullmatch(cell):
        return cell
    return guard_formula(cell)
