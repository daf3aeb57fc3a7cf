"""Lists of durations without names, one or several a line."""

import re
from collections.abc import Callable
from itertools import chain

from makespan.cells.parsing import is_duration
from makespan.readers import limits
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import Roles, Table

# "120 300" and "1,200,300" could each be one number, but in a list they are several.
_SEVERAL_NUMBERS = re.compile(r"\d+( \d+)+|\d+(,\d+){2,}")
# A line is split at the first of these that it has. Spaces and commas come last, as they also occur
# within durations: "1h 30m; 1,5h" has two.
_SEPARATORS = ("\t", ";", ", ", " ", ",")


def split_items(line: str) -> list[str]:
    """The durations in one line of a list.

    >>> split_items("1h 30m"), split_items("3, 3, 2"), split_items("120 300 450")
    (['1h 30m'], ['3', '3', '2'], ['120', '300', '450'])
    """
    line = line.strip()
    if not line or _is_comment(line):
        return []
    if is_duration(line) and not _SEVERAL_NUMBERS.fullmatch(line):
        return [line]
    for separator in _SEPARATORS:
        if separator not in line:
            continue
        if separator == " ":
            return line.split()
        line = line.removesuffix(separator.strip())  # a line may end with its separator
        return line.split(separator)
    return [line]


def _is_comment(line: str) -> bool:
    """Whether the line is a comment. A spreadsheet's error, such as #N/A, stands for a job."""
    return line.startswith("#") and not line[1:2].isupper()


def read_list(text: str, split: Callable[[str], list[str]] = split_items) -> Table:
    """A table of one column, with the items that `split` finds in each line."""
    lines = split_lines(text)
    cells = list(chain.from_iterable(map(split, lines)))
    limits.require_shape(len(cells), 1)

    def place(row: int) -> str:
        # Only a message needs this, so the lines are split again and no numbers are kept.
        lines_read = 0
        items_read = 0
        while items_read <= row:
            items_read += len(split(lines[lines_read]))
            lines_read += 1
        return f"line {lines_read}"

    return Table([cells], place, roles=Roles(names=None, durations=0))
