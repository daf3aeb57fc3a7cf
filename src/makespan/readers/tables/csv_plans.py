"""Recognises a table that we wrote as a plan, also after a spreadsheet has had it."""

import re
from collections.abc import Sequence

from makespan.cells.parsing import is_duration
from makespan.cells.text import unguard_formula
from makespan.readers.packed import PackedColumn
from makespan.readers.table import SAMPLE_ROWS, SavedCsv, Table
from makespan.readers.tables.columns import PLAN_HEADINGS, TIMING_HEADINGS, folded

_MACHINE_OR_NOTHING = re.compile(r"(-?\d+([.,]0+)?)?")  # a data frame writes 1 as 1.0
_ZERO_TIME = re.compile(r"0[0.,:]*s?")


def recognise_plan(table: Table) -> None:
    """Mark a plan as saved, and give it back the text that was guarded against spreadsheets."""
    if not _is_plan(table):
        return
    table.saved = SavedCsv()
    table.headings = [unguard_formula(heading) for heading in table.headings or []]
    table.columns = [_unguarded(cells) for cells in table.columns]


def _is_plan(table: Table) -> bool:
    """A log of past runs may have the same headings as a plan, so the cells count too."""
    headings = [folded(heading) for heading in table.headings or []]
    if len(headings) <= len(PLAN_HEADINGS):
        return False
    if any(headings.count(heading) != 1 for heading in PLAN_HEADINGS):
        return False
    machines, starts, ends = (table.columns[headings.index(own)] for own in PLAN_HEADINGS)
    if not all(_MACHINE_OR_NOTHING.fullmatch(cell.strip()) for cell in set(machines)):
        return False
    if len(table) and not _has_durations(table, headings):
        return False
    if any(heading in TIMING_HEADINGS for heading in headings):  # only our plans have these
        return True
    ends_as_written = headings[-len(PLAN_HEADINGS) :] == PLAN_HEADINGS
    return ends_as_written or _run_back_to_back(starts, ends)


def _has_durations(table: Table, headings: list[str]) -> bool:
    for cells, heading in zip(table.columns, headings, strict=True):
        if heading not in PLAN_HEADINGS and any(map(is_duration, cells[:SAMPLE_ROWS])):
            return True
    return False


def _run_back_to_back(starts: Sequence[str], ends: Sequence[str]) -> bool:
    """Whether most jobs start at 0 or as another ends, which they do not in a log of past runs."""
    known_ends = set(ends) - {""}
    prompt = sum(1 for start in starts if start in known_ends or _ZERO_TIME.fullmatch(start))
    return 2 * prompt > len(starts)


def _unguarded(cells: Sequence[str]) -> Sequence[str]:
    if isinstance(cells, PackedColumn):
        may_be_guarded = cells.may_hold("'")
    else:
        may_be_guarded = "'" in "".join(cells)
    if not may_be_guarded:
        return cells
    return [unguard_formula(cell) for cell in cells]
