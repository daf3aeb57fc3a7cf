"""Rows that stand for several equal jobs."""

import re

from makespan.readers import limits
from makespan.readers.table import Table

# 1200, 1,200 or 1200.0
_COUNT = re.compile(r"\s*\+?([0-9]{1,18}|[0-9]{1,3}(?:[, '][0-9]{3}){1,5})(?:[.,]0{1,2})?\s*")


def repeat_rows(table: Table, column: int) -> list[int]:
    """Repeat each row as often as this column says, and return the row that each came from.

    The counts become 1, so that a plan which copies the column still adds up.
    """
    counts = _read_counts(table, column)
    limits.require_shape(sum(counts), len(table.columns))
    rows: list[int] = []
    for row, count in enumerate(counts):
        rows += [row] * count
    table.keep(rows)
    table.columns[column] = ["1"] * len(rows)
    return rows


def _read_counts(table: Table, column: int) -> list[int]:
    cells = table.columns[column]
    count_of = {}
    for cell in dict.fromkeys(cells):
        match = _COUNT.fullmatch(cell)
        if match is None:
            raise table.error(cells.index(cell), column, "is not a whole number of jobs")
        digits = re.sub(r"\D", "", match[1])
        count_of[cell] = int(digits)
    return [count_of[cell] for cell in cells]
