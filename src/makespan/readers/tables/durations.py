"""Reads a column of durations. The column as a whole settles what a single cell leaves open."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import localcontext
from typing import NoReturn

from makespan.cells.notation import Notation
from makespan.cells.parsing import Written, is_duration, parse
from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Number, Table
from makespan.readers.tables.conventions import Conventions
from makespan.readers.tables.time_cells import TimeCell, as_typed
from makespan.readers.tables.uniform import read_uniform
from makespan.readers.tables.values import EXACT, Durations, as_array
from makespan.readers.tables.vocabulary import heading_unit

_THOUSANDS = re.compile(r"\s*[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,eE])[^.,:]*")


def read_durations(table: Table, column: int, options: Options) -> Durations:
    if table.is_json_plan:  # JSON has only decimal points, whatever the jobs file beside it has
        options = replace(options, decimal="point")
    heading = table.headings[column] if table.headings else ""
    cells = _with_units(table, column, heading) or as_typed(table.columns[column], heading, options)
    settled = replace(table, columns=[*table.columns[:column], cells, *table.columns[column + 1 :]])
    durations = read_uniform(settled, column, options) or read_mixed(settled, column, options)
    if not options.decimal and not table.is_plan and table.may_have_totals:
        _note_points(cells, options)
    if any(isinstance(cell, TimeCell) for cell in table.columns[column][:SAMPLE]):
        durations = durations._replace(
            portable=cells is table.columns[column] and durations.portable
        )
    if durations.notation is Notation.PLAIN:
        return durations._replace(bare_unit=heading_unit(heading))
    return durations


def _with_units(table: Table, column: int, heading: str) -> list[str] | None:
    """The cells joined with those of a column of units, if there is one."""
    stem = heading.lower().removesuffix(".value")
    names = {
        f"{start}{word}"
        for start in ("", f"{stem}.", f"{stem} ", f"{stem}_")
        for word in ("unit", "units")
    }
    for units, other in zip(table.columns, table.headings or (), strict=False):
        if other.lower() in names and all(parse(f"1 {unit}") for unit in set(units)):
            return list(map(_with_unit, table.columns[column], units))
    return None


def _note_points(cells: Sequence[str], options: Options) -> None:
    """Much of the world writes 1.200 for 1200, so say so if every point could be such a one."""
    example = None
    for cell in cells:
        if "." in cell or "," in cell:
            if isinstance(cell, Number) or not _THOUSANDS.fullmatch(cell):
                return
            example = example or cell.strip()
    if example:
        options.notes.append(
            f"read the point in {shown(example)} as a decimal point; "
            f"if it separates thousands, use {options.hint('decimal', 'comma')}"
        )


def _with_unit(cell: str, unit: str) -> str:
    """Unless the cell brings its own."""
    return f"{cell} {unit}" if re.fullmatch(r"[^:]*\d\s*", cell) else cell


def read_mixed(table: Table, column: int, options: Options) -> Durations:
    """Cell by cell, whatever their forms."""
    cells = table.columns[column]
    written: dict[str, Written] = {}
    for cell in dict.fromkeys(cells):
        written[cell] = parse(cell) or _refuse(table, column, cell, options)
    conventions = Conventions(table, column, written, options)
    with localcontext(EXACT):
        value_of = {cell: conventions.value(cell) for cell in written}
    values = as_array([value_of[cell] for cell in cells], table, column)
    return Durations(
        values, conventions.notation or table.notation, conventions.portable, conventions.bare_unit
    )


def _refuse(table: Table, column: int, cell: str, options: Options) -> NoReturn:
    complaint = "is not a duration (such as 90, 1.5, 1:30:00, 1h 30m or 1.5G)"
    cells = table.columns[column]
    row = cells.index(cell)
    below = cells[1:SAMPLE]
    is_odd_one = row == 0 and len(below) > 0 and all(map(parse, below))
    if is_odd_one and table.headings is None and table.roles is None and options.header is None:
        headings = f"has the headings, use {options.hint('header', True)}"
        complaint += f"; if that row {headings if cell.strip() else 'is a title, remove it'}"
    raise table.error(row, column, "is negative" if is_duration(cell) else complaint)
