"""Rows that add up other rows, and so are no jobs.

A row is left out unasked only in the listing of a tool that is known to write totals. Elsewhere, a
row that says it is a total is an error until the user decides, and one that merely equals the sum
of the others stays a job, with a note.
"""

import re

import numpy as np

from makespan.model.arrays import Floats
from makespan.model.errors import InputError, shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, Table
from makespan.readers.tables.folders import (
    DU_ROUNDING,
    nested_in_listing,
    nested_in_table,
    parent_rows,
)
from makespan.readers.tables.values import Durations
from makespan.readers.tables.vocabulary import TOTAL

_HINTS_AT_TOTAL = re.compile(r"\b(?:all|overall|total|everything|combined)\b", re.IGNORECASE)
_STATISTICS = 6  # rows at the end: a total, a mean, a median, a least, a most and a count
_FEWEST_ROWS = 3  # a total and two jobs; of two equal rows, neither is a total
# How far a total may be from the sum, as a share of it.
_FLOAT_ERROR = 1e-12
_PRINTED_ERROR = 1e-6  # for a total that is labelled as one
_ROUNDED_ERROR = 0.005  # for a total of three digits, over cells that are rounded too


def total_rows(
    table: Table, names: list[str] | None, durations: Durations, options: Options
) -> list[int]:
    """The rows to leave out."""
    if options.total_row == "keep" or len(table) < 2 or not table.may_have_totals:
        return []
    values = durations.values.astype(float)
    is_rounded = durations.notation.unit == "bytes"
    if names is not None:
        if table.is_listing:
            rows = _no_jobs_in_listing(table, names, values, is_rounded, options)
        else:
            rows = nested_in_table(table, names, values, options)
        if rows:
            return rows

    labelled = _labelled_totals(table, names, values)
    rows = labelled or _unlabelled_total(names, values, is_rounded)
    if options.total_row == "drop":
        _note_kept_rows(table, rows, options)
        return rows
    if not rows:
        return []
    row = _quoted_row(table, rows[0])
    # In a list or a mapping, a name is surely meant as a job's, so even "total" only gets a note.
    is_list_or_mapping = table.roles is not None and not table.is_listing
    if labelled and not is_list_or_mapping:
        hint = options.hint("total_row")
        raise InputError(f"{row} looks like a total, not a job; say which with {hint}")
    options.notes.append(
        f"took {row} for a job, though it could be the total of the others; "
        f"to leave it out, use {options.hint('total_row', 'drop')}"
    )
    return []


def _quoted_row(table: Table, row: int) -> str:
    cells = [column[row].strip() for column in table.columns]
    text = " ".join(cell for cell in cells if cell)
    return f"{table.place(row)} ({shown(text)})"


def _note_kept_rows(table: Table, totals: list[int], options: Options) -> None:
    """A user who says to drop the total expects the last row to go, so say if it stays."""
    last = len(table) - 1
    if not totals:
        options.notes.append(f"kept {table.place(last)}, which does not look like a total")
    elif totals[-1] != last:
        options.notes.append(f"kept the rows after the total in {table.place(totals[-1])}")


def _no_jobs_in_listing(
    table: Table, names: list[str], values: Floats, is_rounded: bool, options: Options
) -> list[int]:
    """The total lines of `wc` (several, under `xargs`) and `du`, and what lies within folders."""
    paths = list(map(str.strip, names))
    totals = []
    start = 0
    for row, path in enumerate(paths):
        if path == "total" and _closes_section(paths, values, range(start, row), is_rounded):
            totals.append(row)
            start = row + 1
    others = sorted(set(range(len(paths))) - set(totals))
    return totals + nested_in_listing(table, paths, values.tolist(), others, options)


def _closes_section(paths: list[str], values: Floats, section: range, is_rounded: bool) -> bool:
    """Whether the row after the section is the sum of its outermost lines, or of them all."""
    if not section:
        return False
    total = values[section.stop]
    lines = values[section.start : section.stop]
    nested = np.array(list(parent_rows(paths, section)), int)
    outermost = np.delete(lines, nested - section.start)
    for parts in (outermost, lines):
        # `du` rounds each line up: to a block, or with -h to two digits.
        excess = parts.sum() - total
        if is_rounded and abs(excess) <= DU_ROUNDING * total:
            return True
        if not is_rounded and 0 <= excess < len(parts):
            return True
    return False


def _labelled_totals(table: Table, names: list[str] | None, values: Floats) -> list[int]:
    """The rows whose label says that they are totals, and whose value agrees."""
    rows = []
    if names and not table.is_listing:
        rows = [0] if _starts_with_total(names, values) else _subtotals(names, values)
    last = len(table) - 1
    if last not in rows and _ends_in_total(table, names, values):
        rows.append(last)
    return rows


def _starts_with_total(names: list[str], values: Floats) -> bool:
    if len(values) < _FEWEST_ROWS or not TOTAL.fullmatch(names[0]):
        return False
    return _matches(values[0], values[1:].sum())


def _ends_in_total(table: Table, names: list[str] | None, values: Floats) -> bool:
    last = values[-1]
    others = values[:-1]
    last_cells = [column[-1].strip() for column in table.columns]
    if any(map(TOTAL.fullmatch, last_cells)) and last >= others.max():
        return True
    # A weaker label, such as none or "Team total", needs the exact sum.
    if names is None or len(values) < _FEWEST_ROWS:
        return False
    has_weak_label = names[-1] == "" or _says_total(names[-1])
    return has_weak_label and _matches(last, others.sum())


def _subtotals(names: list[str], values: Floats) -> list[int]:
    """The rows that say "total", and are the sum of their section or of all the jobs so far."""
    if not _has_first_subtotal(names, values):
        return []
    rows = []
    section_sum = 0.0
    jobs_sum = 0.0
    for row, value in enumerate(values.tolist()):
        is_sum = _matches(value, section_sum) or _matches(value, jobs_sum)
        if is_sum and _says_total(names[row]):
            rows.append(row)
            section_sum = 0.0
        else:
            section_sum += value
            jobs_sum += value
    return rows


def _has_first_subtotal(names: list[str], values: Floats) -> bool:
    """The first subtotal is the sum of all above it, which NumPy finds without a loop over rows."""
    above = values.cumsum() - values
    is_sum = np.abs(values - above) <= _PRINTED_ERROR * above
    rows = np.flatnonzero(is_sum & (above > 0)).tolist()
    last = len(names) - 1
    return any(_says_total(names[row]) for row in rows if 1 < row < last)


def _unlabelled_total(names: list[str] | None, values: Floats, is_rounded: bool) -> list[int]:
    """The last row, whatever its name, if it is the sum of the others; or one that hints at it."""
    if len(values) < _FEWEST_ROWS:
        return []
    last = len(values) - 1
    if _is_sum_of_others(values, last, is_rounded):
        return [last]
    if not names:
        return []
    if _HINTS_AT_TOTAL.search(names[0]) and _is_sum_of_others(values, 0, is_rounded):
        return [0]
    # A few more rows of statistics may follow a total.
    first = max(_FEWEST_ROWS - 1, len(values) - _STATISTICS)
    for row in range(first, last):
        is_hinted = values[row] > 0 and _HINTS_AT_TOTAL.search(names[row])
        if is_hinted and _matches(values[row], values[:row].sum()):
            return [row]
    return []


def _is_sum_of_others(values: Floats, row: int, is_rounded: bool) -> bool:
    tolerance = _FLOAT_ERROR
    has_fractions = (values[:SAMPLE_ROWS] % 1).any()
    if is_rounded or has_fractions:
        tolerance += _ROUNDED_ERROR
    value = values[row]
    excess = values.sum() - 2 * value
    if abs(excess) > tolerance * value:
        return False
    return bool(np.count_nonzero(values) >= _FEWEST_ROWS)


def _says_total(name: str) -> bool:
    return any(map(TOTAL.fullmatch, name.split()))


def _matches(value: float, total: float) -> bool:
    return bool(abs(value - total) <= _PRINTED_ERROR * total)
