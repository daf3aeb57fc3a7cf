"""Reads a column of durations. The column as a whole settles what a single cell leaves open."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import localcontext

from makespan.cells.notation import Notation
from makespan.cells.parsing import Written, is_duration, parse
from makespan.model.errors import InputError, shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, NumberCell, Table
from makespan.readers.tables.columns import heading_of
from makespan.readers.tables.conventions import Conventions
from makespan.readers.tables.time_cells import as_typed, first_time_cell
from makespan.readers.tables.uniform import read_uniform
from makespan.readers.tables.values import EXACT, Durations, as_array
from makespan.readers.tables.vocabulary import heading_unit

# 1.200, with or without a unit
_POINT_BEFORE_THOUSANDS = re.compile(r"\s*[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,eE])[^.,:]*")
_LACKS_UNIT = re.compile(r"[^:]*\d\s*")


def read_durations(table: Table, column: int, options: Options) -> Durations:
    """The values in a column. A cell that is no duration is an error that gives its place."""
    if table.is_json_plan:  # JSON has only decimal points, whatever the jobs file beside it has
        options = replace(options, decimal="point")
    heading = heading_of(table, column)
    original = table.columns[column]
    units = _unit_column(table, heading)
    if units:
        cells: Sequence[str] = list(map(_with_unit, original, units))
    else:
        cells = as_typed(original, heading, options)

    completed = replace(table, columns=list(table.columns))
    completed.columns[column] = cells
    durations = read_uniform(completed, column, options)
    if durations is None:
        durations = read_mixed(completed, column, options)

    is_from_a_program = table.is_plan or not table.may_have_totals
    if not options.decimal and not is_from_a_program:
        _note_points(cells, options)
    if cells is not original and first_time_cell(original) is not None:
        durations = durations._replace(portable=False)  # the cells say hours, and meant minutes
    if durations.notation is Notation.PLAIN:
        durations = durations._replace(bare_unit=heading_unit(heading))
    return durations


def _unit_column(table: Table, heading: str) -> Sequence[str] | None:
    """The cells of a column such as "unit" or "time_unit", if they are all units."""
    stem = heading.lower().removesuffix(".value")
    wanted = re.compile(rf"(?:{re.escape(stem)}[. _])?units?")
    for cells, other in zip(table.columns, table.headings or (), strict=False):
        if wanted.fullmatch(other.lower()) and all(map(_is_unit, set(cells))):
            return cells
    return None


def _is_unit(cell: str) -> bool:
    return parse(f"1 {cell}") is not None


def _with_unit(cell: str, unit: str) -> str:
    if _LACKS_UNIT.fullmatch(cell):
        return f"{cell} {unit}"
    return cell


def _note_points(cells: Sequence[str], options: Options) -> None:
    """Much of the world writes 1.200 for 1200, so say so if every point could be such a one."""
    example = None
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        if isinstance(cell, NumberCell) or not _POINT_BEFORE_THOUSANDS.fullmatch(cell):
            return
        if example is None:
            example = cell.strip()
    if example is not None:
        options.notes.append(
            f"read the point in {shown(example)} as a decimal point; "
            f"if it separates thousands, use {options.hint('decimal', 'comma')}"
        )


def read_mixed(table: Table, column: int, options: Options) -> Durations:
    """Cell by cell, whatever their forms. A cell that repeats is worked out once."""
    cells = table.columns[column]
    written: dict[str, Written] = {}
    for cell in dict.fromkeys(cells):
        parsed = parse(cell)
        if parsed is None:
            raise _bad_cell(table, column, cell, options)
        written[cell] = parsed
    conventions = Conventions(table, column, written, options)
    with localcontext(EXACT):
        value_of = {cell: conventions.value(cell) for cell in written}
    values = [value_of[cell] for cell in cells]
    return Durations(
        values=as_array(values, table, column),
        notation=conventions.notation or table.notation,
        portable=conventions.is_portable(),
        bare_unit=conventions.bare_unit,
    )


def _bad_cell(table: Table, column: int, cell: str, options: Options) -> InputError:
    row = table.columns[column].index(cell)
    if is_duration(cell):  # which allows a minus sign, as `parse` does not
        return table.error(row, column, "is negative")
    complaint = "is not a duration (such as 90, 1.5, 1:30:00, 1h 30m or 1.5G)"
    if row == 0 and _first_row_may_be_no_job(table, column, options):
        if cell.strip():
            complaint += f"; if that row has the headings, use {options.hint('header', True)}"
        else:
            complaint += "; if that row is a title, remove it"
    return table.error(row, column, complaint)


def _first_row_may_be_no_job(table: Table, column: int, options: Options) -> bool:
    """Whether nothing has settled what the first row is, and the rows below it are fine."""
    if table.headings is not None or table.roles is not None or options.header is not None:
        return False
    below = table.columns[column][1:SAMPLE_ROWS]
    return len(below) > 0 and all(map(parse, below))
