"""Text without separators: a list of durations, columns set apart by spaces, `du` and `wc`."""

import re
from collections.abc import Callable
from itertools import chain, islice

from makespan.formats.readers import limits
from makespan.formats.readers.cells import is_duration
from makespan.formats.readers.grid import find_table
from makespan.formats.readers.options import Options
from makespan.formats.readers.source import split_lines
from makespan.formats.readers.table import Table, transposed

LISTING_LINE = re.compile(r"\s*(\d[\d.,]*(?:[BKMGTPkm]i?B?)?)(?:\t| +)(.*\S.*)")


def items(line: str) -> list[str]:
    """The durations in one line of a list.

    >>> items("1h 30m"), items("3, 3, 2"), items("120 300 450")
    (['1h 30m'], ['3', '3', '2'], ['120', '300', '450'])
    """
    line = line.strip()
    if line.startswith("#") and not line[1:2].isupper():  # a comment, but not #N/A
        return []
    if is_duration(line) and not re.fullmatch(r"\d+( \d+)+|\d+(,\d+){2,}", line):
        return [line]
    for separator in ("\t", ";", ", ", " ", ","):
        if separator in line:
            line = line.removesuffix(separator.strip() or separator)
            return line.split(None if separator == " " else separator)
    return [line] if line else []


def read_list(text: str, split: Callable[[str], list[str]] = items) -> Table:
    lines = split_lines(text)
    cells = list(chain.from_iterable(map(split, lines)))
    limits.require_shape(len(cells), 1)

    def place(row: int) -> str:
        numbers = (number for number, line in enumerate(lines, 1) for _ in split(line))
        return f"line {next(islice(numbers, row, None))}"

    return Table([cells], place, roles=(None, 0))


def read_spaced(text: str, options: Options) -> Table:
    """Two words a line, or columns with at least two spaces between them."""

    def cells(line: str) -> list[str]:
        wide = re.split(r"\s{2,}", line.strip())
        return wide if len(wide) > 1 else line.split()

    lines = split_lines(text)
    table = Table(transposed(map(cells, lines)), lambda row: f"line {row + 1}")
    find_table(table, options, lambda row: len(cells(lines[row])))
    return table


def read_listing(text: str) -> Table:
    """Lines of an amount and then a name, in which nothing is quoted."""
    lines = split_lines(text)

    def cells(line: str) -> tuple[str, ...]:
        match = LISTING_LINE.fullmatch(line)
        return match.groups() if match else (line, "")

    table = Table(transposed(map(cells, lines)), lambda row: f"line {row + 1}", roles=(1, 0))
    table.keep([row for row, line in enumerate(lines) if line.strip()])
    table.headings, table.is_listing = ["size", "name"], True
    return table
