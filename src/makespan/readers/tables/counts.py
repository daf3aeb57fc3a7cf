"""Rows that stand for several equal jobs."""

import re
from itertools import chain, repeat

from makespan.readers import limits
from makespan.readers.table import Table

_COUNT = re.compile(r"\s*\+?([0-9]{1,18}|[0-9]{1,3}(?:[, '][0-9]{3}){1,5})(?:[.,]0{1,2})?\s*")


def repeat_rows(table: Table, column: int) -> list[int]:
    """Repeat each row as often as this column says, and return the row that each came from.

    The counts become 1, so that a plan which copies the column still adds up.
    """
    count_of = {}
    for cell in dict.fromkeys(table.columns[column]):
        if not (match := _COUNT.fullmatch(cell)):
            row = table.columns[column].index(cell)
            raise table.error(row, column, "is not a whole number of jobs")
        count_of[cell] = int(re.sub(r"\D", "", match[1]))
    counts = [count_of[cell] for cell in table.columns[column]]
    limits.require_shape(sum(counts), len(table.columns))
    rows = list(chain.from_iterable(map(repeat, range(len(counts)), counts)))
    table.keep(rows)
    table.columns[column] = ["1"] * len(rows)
    return rows
