"""Finds the table in a sheet of cells: its headings, the titles above them, and its rows.

A job must never pass for a title or a heading, so a row counts as one only on evidence.
"""

import re
from collections.abc import Callable
from itertools import compress, count, takewhile
from operator import not_

from makespan.cells.moments import is_moment
from makespan.cells.parsing import is_duration
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Table
from makespan.readers.tables.columns import PLAN_HEADINGS, folded
from makespan.readers.tables.csv_plans import recognise_plan
from makespan.readers.tables.spans import has_span_headings
from makespan.readers.tables.vocabulary import duration_claim, name_claim

Rows = dict[int, list[str]]

_RULE = re.compile(r"[-=:+ ]*---[-=:+ ]*")  # under the headings, as in Markdown and `sacct`
_BAD_VALUE = re.compile(
    r"(about|approx\.?|around|ca\.?|[-+.,~<>$€£])? ?\d.*|#[A-Z/].*|\W*"
    r"|[-+]?(nan?|n/a|inf(inity)?|null|none|true|false|tb[acd]|unknown)",
    re.IGNORECASE,
)


def find_table(
    table: Table, options: Options, width_of: Callable[[int], int] | None = None
) -> None:
    """Cut `table` down to its jobs. `width_of` gives the number of cells that a row came with."""
    filled = _filled_rows(table)
    if not filled:
        table.keep(filled)
        return
    rows = {row: [column[row].strip() for column in table.columns] for row in filled[:SAMPLE]}
    header = None if options.header is False else _header_row(table, rows, options)
    first = filled[0] if header is None else header
    if first != filled[0]:
        options.notes.append(f"took what is above the headings in {table.place(first)} for a title")
    if header is None:  # a title would be a poor guide to the width
        first = next((row for row, cells in rows.items() if any(map(is_duration, cells))), first)
    else:
        table.headings, filled = rows[header], filled[filled.index(header) + 1 :]
        if filled and _RULE.fullmatch("".join(column[filled[0]] for column in table.columns)):
            filled = filled[1:]
    width = width_of(first) if width_of else len(table.columns)
    table.keep(filled)
    for column in range(width, len(table.columns)):
        for row in compress(count(), map(str.strip, table.columns[column])):
            raise table.error(
                row, column, "is past the last column; quote any cell that holds the separator"
            )
    _drop_empty_columns(table)
    recognise_plan(table)


def _filled_rows(table: Table) -> range | list[int]:
    empty = list(compress(count(), map(not_, map(str.strip, table.columns[0]))))
    for column in table.columns[1:]:
        empty = [row for row in empty if not column[row].strip()]
    if not empty:
        return range(len(table))
    return list(compress(count(), map(not_, map(set(empty).__contains__, range(len(table))))))


def _header_row(table: Table, rows: Rows, options: Options) -> int | None:
    named = {
        folded(wanted)
        for wanted in (options.name_column, options.duration_column, *options.other_columns)
        if isinstance(wanted, str) and not wanted.isdigit()
    }
    top = _above_the_jobs(rows)
    for row in top or list(rows)[:1]:
        if named and named <= set(map(folded, rows[row])):
            return row
    if len(rows) == 1 and rows[min(rows)][-3:] == PLAN_HEADINGS:  # a plan with no jobs
        return min(rows)
    if not top:
        return next(iter(rows)) if options.header else None

    below = [cells for row, cells in rows.items() if row > top[-1]]
    for row in top:  # dates are no durations, so the jobs of a log may all be in `top`
        if (not below or has_span_headings(rows[row])) and _has_dates_below(row, rows):
            return row
    numeric = [any(map(is_duration, column)) for column in zip(*below, strict=True)]
    all_numeric = [all(map(is_duration, column)) for column in zip(*below, strict=True)]

    def merit(row: int) -> tuple[bool, int, int, bool]:
        cells = rows[row]
        covers = any(compress(cells, numeric)) or not below
        return covers, _known(cells), sum(map(bool, cells)), row + 1 in rows

    header = max(top, key=merit)
    if options.header:
        return header
    cells, (covers, known, *_) = rows[header], merit(header)
    if not covers or (below and all(map(_BAD_VALUE.fullmatch, compress(cells, numeric)))):
        return header if known == 3 else None
    over_numbers = list(compress(cells, all_numeric))
    if not known and over_numbers and all(map(_BAD_VALUE.fullmatch, over_numbers)):
        return None
    if any(duration_claim(cell) > 0 for cell in (compress(cells, numeric) if below else cells)):
        return header
    if not below or sum(map(bool, cells)) == 1 or _named_like(cells, below):
        return None
    if not known:
        options.notes.append(f"took {table.place(header)} for headings, as it has no duration")
    return header


def _has_dates_below(header: int, rows: Rows) -> bool:
    first = next(
        (
            cells
            for row, cells in rows.items()
            if row > header and not _RULE.fullmatch("".join(cells))
        ),
        [],
    )
    return (
        not any(map(is_moment, rows[header]))
        and sum(map(is_moment, compress(first, rows[header]))) > 1
    )


def _known(cells: list[str]) -> int:
    """How many of the two, names and durations, have a familiar heading. Sentences are titles."""
    short = [cell for cell in cells if len(cell.split()) <= 4 and not re.search(r"\d$", cell)]
    plain = [cell for cell in short if not re.search(r"[./]\w", cell)]
    has_name = any(name_claim(cell) for cell in plain) and len(cells) > 1
    return 2 * any(duration_claim(cell) > 0 for cell in short) + has_name


def _above_the_jobs(rows: Rows) -> list[int]:
    """The rows before the first job. A title may hold a number if it stands apart."""
    top: list[int] = []
    numbered: list[int] = []
    for position, (row, cells) in enumerate(list(rows.items())[:20]):
        if any(map(is_duration, cells)):
            numbered.append(row)
        elif not numbered:
            top.append(row)
        elif (
            _known(cells) >= 2 and position + 1 < len(rows) and not _has_headings(top, rows, cells)
        ):
            width = sum(map(bool, cells))
            if row - 1 not in rows or all(_is_remark(rows[above], width) for above in numbered):
                return [row] if width > 1 else top
    return top


def _has_headings(top: list[int], rows: Rows, rival: list[str]) -> bool:
    return any(_known(rows[row]) >= 2 and all(compress(rows[row], rival)) for row in top)


def _is_remark(cells: list[str], width: int) -> bool:
    return sum(map(bool, cells)) < width or cells[0].endswith(":") or cells[0].startswith("#")


def _named_like(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row has a name of the one pattern that the jobs' names have, as in shot-01."""

    def pattern(name: str) -> str:
        return re.sub(r"\d+", "0", name) if len(name) > 1 else "a" * len(name)

    for cell, names in zip(cells, zip(*below, strict=True), strict=True):
        if cell and not is_duration(names[0]):
            shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
            start = "".join(letters[0] for letters in shared)
            if set(map(pattern, names)) == {pattern(cell)} or (
                2 < len(start) < len(cell) and cell.startswith(start)
            ):
                return True
    return False


def _drop_empty_columns(table: Table) -> None:
    """Those that trailing separators make."""
    while len(table.columns) > 1 and not any(map(str.strip, table.columns[-1])):
        if table.headings:
            if table.headings[-1]:
                return
            table.headings.pop()
        table.columns.pop()
