"""Recognises a table that we wrote as a plan, also after a spreadsheet has had it."""

import re
from collections.abc import Sequence

from makespan.cells.parsing import is_duration
from makespan.cells.text import unguard_formula
from makespan.readers.packed import PackedColumn
from makespan.readers.table import SAMPLE, Table
from makespan.readers.tables.columns import PLAN_HEADINGS, folded


def recognise_plan(table: Table) -> None:
    """Mark a plan as saved, and give it back the text that was guarded against spreadsheets."""
    headings = list(map(folded, table.headings or []))
    if len(headings) <= 3 or any(headings.count(heading) != 1 for heading in PLAN_HEADINGS):
        return
    machines, starts, ends = (table.columns[headings.index(heading)] for heading in PLAN_HEADINGS)
    if not all(re.fullmatch(r"(-?\d+([.,]0+)?)?", cell.strip()) for cell in set(machines)):
        return
    others = (
        cells
        for cells, heading in zip(table.columns, headings, strict=True)
        if heading not in PLAN_HEADINGS
    )
    if len(table) and not any(is_duration(cell) for cells in others for cell in cells[:SAMPLE]):
        return  # a log of past runs, since a plan has its durations
    if headings[-3:] == PLAN_HEADINGS or _run_back_to_back(starts, ends):
        table.saved = {}
        table.headings = list(map(unguard_formula, table.headings or []))
        table.columns = [
            list(map(unguard_formula, column)) if _may_be_guarded(column) else column
            for column in table.columns
        ]


def _may_be_guarded(cells: Sequence[str]) -> bool:
    return cells.may_hold("'") if isinstance(cells, PackedColumn) else "'" in "".join(cells)


def _run_back_to_back(starts: Sequence[str], ends: Sequence[str]) -> bool:
    """Whether most jobs start at 0 or as another ends, which they do not in a log of past runs."""
    known = set(ends) - {""}
    prompt = (start in known or bool(re.fullmatch(r"0[0.,:]*s?", start)) for start in starts)
    return 2 * sum(prompt) > len(starts)
