"""Finds the table in a sheet of cells: its headings, the titles above them, and its rows."""

from collections.abc import Callable, Sequence

from makespan.cells.parsing import is_duration
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, Table
from makespan.readers.tables.csv_plans import recognise_plan
from makespan.readers.tables.headings import Rows, find_headings, is_underline


def find_table(
    table: Table, options: Options, width_of: Callable[[int], int] | None = None
) -> None:
    """Cut `table` down to its jobs. `width_of` gives the number of cells that a row came with."""
    filled = _filled_rows(table)
    if not filled:
        table.keep(filled)
        return
    sample = {row: _stripped_cells(table, row) for row in filled[:SAMPLE_ROWS]}
    header = find_headings(table, sample, options)
    if header is None:
        jobs = filled
        model_row = _first_with_duration(sample)  # a title would be a poor guide to the width
    else:
        if header != filled[0]:
            place = table.place(header)
            options.notes.append(f"took what is above the headings in {place} for a title")
        table.headings = sample[header]
        jobs = _rows_below(table, filled, header)
        model_row = header

    width = width_of(model_row) if width_of else len(table.columns)
    table.keep(jobs)
    _require_width(table, width)
    _drop_empty_columns(table)
    recognise_plan(table)


def _stripped_cells(table: Table, row: int) -> list[str]:
    return [column[row].strip() for column in table.columns]


def _filled_rows(table: Table) -> Sequence[int]:
    """The rows that are not blank. As a rule that is all of them, and then it is a range."""
    first, *others = table.columns
    if all(map(str.strip, first)):
        return range(len(table))
    blank = [row for row, cell in enumerate(first) if not cell.strip()]
    for column in others:
        blank = [row for row in blank if not column[row].strip()]
    if not blank:
        return range(len(table))
    left_out = set(blank)
    return [row for row in range(len(table)) if row not in left_out]


def _first_with_duration(sample: Rows) -> int:
    """The first row that has a duration, or else the first of all."""
    for row, cells in sample.items():
        if any(map(is_duration, cells)):
            return row
    return min(sample)


def _rows_below(table: Table, filled: Sequence[int], header: int) -> Sequence[int]:
    below = filled[filled.index(header) + 1 :]
    if below and is_underline([column[below[0]] for column in table.columns]):
        return below[1:]
    return below


def _require_width(table: Table, width: int) -> None:
    """A row with too many cells has them in the wrong columns, so none of them can be trusted."""
    for column in range(width, len(table.columns)):
        for row, cell in enumerate(table.columns[column]):
            if cell.strip():
                complaint = "is past the last column; quote any cell that holds the separator"
                raise table.error(row, column, complaint)


def _drop_empty_columns(table: Table) -> None:
    """Drop the columns that trailing separators make, which have neither cells nor a heading."""
    while len(table.columns) > 1:
        if any(map(str.strip, table.columns[-1])):
            return
        if table.headings:
            if table.headings[-1]:
                return
            table.headings.pop()
        table.columns.pop()
