"""Lists of durations without names, one or several a line."""

import re
from collections.abc import Callable
from itertools import chain

from makespan.cells.parsing import is_duration
from makespan.readers import limits
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import Table

# "120 300" and "1,200,300" could each be one number, but in a list they are several.
_SEVERAL_NUMBERS = re.compile(r"\d+( \d+)+|\d+(,\d+){2,}")
_SEPARATORS = ("\t", ";", ", ", " ", ",")  # the first that a line has is the one


def split_items(line: str) -> list[str]:
    """The durations in one line of a list.

    >>> split_items("1h 30m"), split_items("3, 3, 2"), split_items("120 300 450")
    (['1h 30m'], ['3', '3', '2'], ['120', '300', '450'])
    """
    line = line.strip()
    if not line:
        return []
    if line.startswith("#") and not line[1:2].isupper():  # a comment, but not #N/A
        return []
    if is_duration(line) and not _SEVERAL_NUMBERS.fullmatch(line):
        return [line]
    for separator in _SEPARATORS:
        if separator not in line:
            continue
        if separator == " ":
            return line.split()
        line = line.removesuffix(separator.strip())
        return line.split(separator)
    return [line]


def read_list(text: str, split: Callable[[str], list[str]] = split_items) -> Table:
    """A table of one column, with the items that `split` finds in each line."""
    lines = split_lines(text)
    cells = list(chain.from_iterable(map(split, lines)))
    limits.require_shape(len(cells), 1)

    def place(row: int) -> str:
        number = 0
        items = 0
        while items <= row:
            items += len(split(lines[number]))
            number += 1
        return f"line {number}"

    return Table([cells], place, roles=(None, 0))
