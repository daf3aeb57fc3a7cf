"""Rows that add up other rows, and so are no jobs."""

import re
from typing import Any

import numpy as np

from makespan.model.errors import InputError, shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Table
from makespan.readers.tables.folders import nested_folders, nested_paths, parent_rows
from makespan.readers.tables.values import Durations
from makespan.readers.tables.vocabulary import TOTAL

_ALL = re.compile(r"\b(?:all|overall|total|everything|combined)\b", re.IGNORECASE)
_STATISTICS = 6  # a total, a mean, a median, a least, a most and a count
_ROUNDED_TOTAL = 0.005  # how far a total of three digits can be from the sum of rounded cells


def total_rows(
    table: Table, names: list[str] | None, durations: Durations, options: Options
) -> list[int]:
    """The rows to leave out. A row that only looks like a total is an error until the user says."""
    if options.total_row == "keep" or len(table) < 2 or not table.may_have_totals:
        return []
    values = durations.values.astype(float)
    last = len(table) - 1
    is_rounded = durations.notation.unit == "bytes"
    if table.is_listing and names is not None:
        paths = list(map(str.strip, names))
        rows = _listing_totals(paths, values, is_rounded)
        others = sorted(set(range(len(paths))) - set(rows))
        if rows := rows + nested_folders(table, paths, values.tolist(), others, options):
            return rows
    elif names is not None and (rows := nested_paths(table, names, values, options)):
        return rows
    rows = _inner_totals(names, values) if names and not table.is_listing else []
    if last not in rows and _ends_in_total(table, names, values):
        rows.append(last)
    # In a list or a mapping, a name is surely meant as a job's, so even "total" only gets a note.
    is_sure = bool(rows) and (table.is_listing or not table.roles)
    rows = rows or _equal_to_the_rest(names, values, is_rounded)
    if options.total_row == "drop":
        if not rows:
            options.notes.append(f"kept {table.place(last)}, which does not look like a total")
        elif rows[-1] != last:
            options.notes.append(f"kept the rows after the total in {table.place(rows[-1])}")
        return rows
    if rows:
        cells = " ".join(filter(None, (column[rows[0]].strip() for column in table.columns)))
        row = f"{table.place(rows[0])} ({shown(cells)})"
        if is_sure:
            raise InputError(
                f"{row} looks like a total, not a job; say which with {options.hint('total_row')}"
            )
        options.notes.append(
            f"took {row} for a job, though it could be the total of the others; "
            f"to leave it out, use {options.hint('total_row', 'drop')}"
        )
    return []


def _equal_to_the_rest(names: list[str] | None, values: np.ndarray, is_rounded: bool) -> list[int]:
    """The last row, whatever its label, if it is the sum of the others; or another that says so."""
    if len(values) <= 2:
        return []
    tolerance = _ROUNDED_TOTAL if is_rounded or (values[:SAMPLE] % 1).any() else 0
    total = values.sum()
    for row in [len(values) - 1] + [0] * bool(names and _ALL.search(names[0])):
        is_close = abs(total - 2 * values[row]) <= (tolerance + 1e-12) * values[row]
        if is_close and np.count_nonzero(values) > 2:
            return [row]
    # A few more rows of statistics may follow a total.
    for row in range(max(2, len(values) - _STATISTICS), len(values) - 1) if names else ():
        if (
            names
            and _ALL.search(names[row])
            and values[row]
            and _same(values[row], values[:row].sum())
        ):
            return [row]
    return []


def _ends_in_total(table: Table, names: list[str] | None, values: np.ndarray) -> bool:
    labels = (column[-1].strip() for column in table.columns)
    if any(map(TOTAL.fullmatch, labels)) and values[-1] >= values[:-1].max():
        return True
    is_hinted = names is not None and (not names[-1] or _says_total(names[-1]))
    return is_hinted and len(values) > 2 and bool(_same(values[-1], values[:-1].sum()))


def _inner_totals(names: list[str], values: np.ndarray) -> list[int]:
    """A total on top, or those that close a section: each says so, and is the sum that it says."""
    if len(values) > 2 and TOTAL.fullmatch(names[0]) and _same(values[0], values[1:].sum()):
        return [0]
    above = values.cumsum() - values
    firsts = np.flatnonzero(_same(values, above) & (above > 0)).tolist()
    if not any(_says_total(names[row]) for row in firsts if 1 < row < len(names) - 1):
        return []
    rows, section, jobs = [], 0.0, 0.0
    for row, (name, value) in enumerate(zip(names, values.tolist(), strict=True)):
        if _says_total(name) and (_same(value, section) or _same(value, jobs)):
            rows.append(row)
            section = 0.0
        else:
            section, jobs = section + value, jobs + value
    return rows


def _says_total(name: str) -> bool:
    return any(map(TOTAL.fullmatch, name.split()))


def _same(one: Any, other: Any) -> Any:
    return abs(one - other) <= 1e-6 * other


def _listing_totals(names: list[str], values: np.ndarray, rounded: bool) -> list[int]:
    """The total lines of `wc` (several, under `xargs`) and `du`."""
    rows: list[int] = []
    for row in (row for row, name in enumerate(names) if name == "total"):
        start = rows[-1] + 1 if rows else 0
        parts = values[start:row]
        inner = np.array(list(parent_rows(names, range(start, row))), int)
        outermost = np.delete(parts, inner - start)
        # `du` rounds each line up: to a block, or with -h to two digits.
        for summed in (outermost, parts):
            excess = summed.sum() - values[row]
            if len(summed) and (
                abs(excess) <= 0.1 * values[row] if rounded else 0 <= excess < len(summed)
            ):
                rows.append(row)
                break
    return rows
