"""Rows that add up other rows, and so are no jobs."""

import posixpath
from typing import Any

import numpy as np

from makespan.formats.readers.options import Options
from makespan.formats.readers.table import Table
from makespan.formats.readers.values import Durations
from makespan.formats.readers.vocabulary import TOTAL
from makespan.model.errors import InputError, shown


def total_rows(
    table: Table, names: list[str] | None, durations: Durations, options: Options
) -> list[int]:
    """The rows to leave out. A row that only looks like a total is an error until the user says."""
    if options.total_row == "keep" or len(table) < 2 or (table.roles and not table.is_listing):
        return []
    values = durations.values.astype(float)
    last = len(table) - 1
    if table.is_listing and names is not None:
        paths = list(map(str.rstrip, names))
        rows = _listing_totals(paths, values, rounded=durations.notation.unit == "bytes")
        _note_nesting(table, paths, rows, options)
        if rows:
            return rows
    rows = _inner_totals(names, values) if names and not table.is_listing else []
    if last not in rows and _ends_in_total(table, names, values):
        rows.append(last)
    if options.total_row == "drop":
        if not rows:
            options.notes.append(f"kept {table.place(last)}, which does not look like a total")
        elif rows[-1] != last:
            options.notes.append(f"kept the rows after the total in {table.place(rows[-1])}")
        return rows
    if rows:
        cells = " ".join(filter(None, (column[rows[0]].strip() for column in table.columns)))
        raise InputError(
            f"{table.place(rows[0])} ({shown(cells)}) looks like a total, not a job; "
            f"say which with {options.hint('total_row')}"
        )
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
    """The total lines of `wc` (several, under `xargs`) and `du`, and the folder that `du` adds."""
    rows: list[int] = []
    for row in (row for row, name in enumerate(names) if name == "total"):
        start = rows[-1] + 1 if rows else 0
        parts = values[start:row]
        if row > start and _holds_all(names[row - 1], names[start : row - 1]):
            parts = parts[-1:]
        # `du` rounds each line up: to a block, or with -h to two digits.
        excess = parts.sum() - values[row]
        if len(parts) and (
            abs(excess) <= 0.1 * values[row] if rounded else 0 <= excess < len(parts)
        ):
            rows.append(row)
    last = len(names) - 1 - (rows[-1:] == [len(names) - 1])
    if _holds_all(names[last], names[:last]) and values[last] >= values[:last].max():
        rows = sorted([*rows, last])
    return rows


def _holds_all(folder: str, paths: list[str]) -> bool:
    prefix = folder.rstrip("/") + "/"
    return bool(paths) and all(path.startswith(prefix) for path in paths)


def _note_nesting(table: Table, names: list[str], totals: list[int], options: Options) -> None:
    for row in totals:
        if names[row] != "total":
            options.notes.append(
                f"left out {shown(names[row])} in {table.place(row)}, which holds all the others; "
                f"to count it, use {options.hint('total_row', 'keep')}"
            )
    paths = set(names) - {names[row] for row in totals}
    for inner in names:
        if (folder := posixpath.dirname(inner)) != inner and folder in paths:
            options.notes.append(f"{shown(inner)} counts twice, since {shown(folder)} holds it")
            return
