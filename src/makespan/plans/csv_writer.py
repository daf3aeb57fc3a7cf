"""A plan as CSV or TSV: the input's columns, then machine, start and end."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from makespan.cells.text import guard_formula
from makespan.plans.batches import batches
from makespan.plans.csv_rules import timing_columns
from makespan.plans.plan import Plan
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


def plan_csv(plan: Plan, separator: str = ",") -> Iterator[str]:
    headings, columns, name = _input_columns(plan)
    for heading, column in timing_columns(plan):
        headings.append(heading)
        columns.append(column)
    yield separator.join(_safe(headings + PLAN_HEADINGS, keep_numbers=False)) + "\n"
    notation = plan.jobs.notation
    as_text: Callable[[Any], str] = notation.exact if notation.unit == "seconds" else repr
    for *given, machines, starts, ends in batches(plan, as_text, *columns):
        cells = [_safe(column, keep_numbers=index != name) for index, column in enumerate(given)]
        rows = zip(*cells, machines, starts, ends, strict=True)
        yield "\n".join(map(separator.join, rows)) + "\n"


def _input_columns(plan: Plan) -> tuple[list[str], list[list[str]], int]:
    """Headings, columns, and the position of the names. An earlier plan's results are left out."""
    jobs, table = plan.jobs, plan.jobs.table
    headings = list(table.headings or [""] * len(table.columns))
    columns = [cells if isinstance(cells, list) else list(cells) for cells in table.columns]
    if not jobs.portable:
        had_units = jobs.notation.unit == "bytes" and table.notation.unit is None
        unit = " B" if had_units else ""
        values = jobs.durations.tolist()
        columns[jobs.duration_column] = [jobs.notation.exact(value) + unit for value in values]
    name = jobs.name_column
    for index, heading in enumerate(headings):
        role = {name: "name", jobs.duration_column: "duration"}.get(index, f"column {index + 1}")
        headings[index] = heading or role
    if name is None or (plan.rules and _has_rival_for_names(jobs)):
        headings = [f"input {text}" if folded(text) == "name" else text for text in headings]
        headings.insert(name := 0, "name")
        columns.insert(0, jobs.labels())
    elif jobs.names:
        columns[name] = jobs.names
    for index in reversed(range(len(headings))):
        if folded(headings[index]) in PLAN_HEADINGS + TIMING_HEADINGS:
            if table.saved is None:
                headings[index] = f"input {headings[index]}"
            else:
                del headings[index], columns[index]
                name -= index < name
    return headings, columns, name


def _has_rival_for_names(jobs: JobFile) -> bool:
    """Whether a reader without the flags would take another column, such as a rule's, for names."""
    table = jobs.table
    free = [Candidate(table, at) for at in range(len(table.columns)) if at != jobs.duration_column]
    return choose_names(table, free, Options()) != jobs.name_column


def _safe(cells: list[str], keep_numbers: bool) -> list[str]:
    """Cells as they go into the file: no formulas, and quoted where they must be."""
    text = "\0" + "\0".join(cells)
    if _SPECIAL_START.search(text):
        cells = [
            cell if keep_numbers and _SIGNED_NUMBER.fullmatch(cell) else guard_formula(cell)
            for cell in cells
        ]
    if '"' in text:
        cells = [cell.replace('"', '""') for cell in cells]
    if "\0 " not in text and not any(sign in text for sign in _SPECIAL):
        return cells
    return [f'"{cell}"' if "," in cell or _NEEDS_QUOTES.search(cell) else cell for cell in cells]
