"""Rows that add up other rows, and so are no jobs."""

import posixpath

import numpy as np

from makespan.formats.readers.durations import Durations
from makespan.formats.readers.options import Options
from makespan.formats.readers.table import Table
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
        rows = _listing_totals(names, values, rounded=durations.notation.unit == "bytes")
        _note_nesting(table, names, rows, options)
        if rows:
            return rows
    labels = [column[last].strip() for column in table.columns]
    is_sum = bool(np.isclose(values[last], values[:last].sum(), rtol=1e-6, atol=0))
    is_labelled = any(map(TOTAL.fullmatch, labels)) and values[last] >= values[:last].max()
    name = None if names is None else names[last]
    is_hinted = name is not None and (not name or any(map(TOTAL.fullmatch, name.split())))
    if not (is_labelled or (is_sum and is_hinted and last > 1)):
        if options.total_row:
            options.notes.append(f"kept {table.place(last)}, which does not look like a total")
        return []
    if options.total_row == "drop":
        return [last]
    raise InputError(
        f"{table.place(last)} ({shown(' '.join(filter(None, labels)))}) looks like a total, "
        f"not a job; say which with {options.hint('total_row')}"
    )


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
