"""Text without separators: a list of durations, columns set apart by spaces, `du` and `wc`."""

import re
from collections.abc import Callable
from itertools import chain, islice

from makespan.formats.readers import limits
from makespan.formats.readers.cells import is_duration
from makespan.formats.readers.grid import find_table
from makespan.formats.readers.options import Options
from makespan.formats.readers.source import split_lines
from makespan.formats.readers.table import SAMPLE, Table, transposed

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
    """Columns with spaces between them, or on each line a name of any words and a duration."""
    lines = split_lines(text)
    sample = [row for row in map(_columns, lines[:SAMPLE]) if row]
    is_prose = (
        all(is_duration(row[-1]) for row in sample)
        and not all(
            len(row) > 1 and row[-2][-1].isdigit() and is_duration(row[-2]) for row in sample
        )
        and not any(re.search(r"\S\s{2,}\S.*\s{2,}\S", line) for line in lines[:SAMPLE])
    )
    cells = _name_and_duration if is_prose else _columns
    table = Table(transposed(map(cells, lines)), lambda row: f"line {row + 1}")
    find_table(table, options, lambda row: len(cells(lines[row])))
    return table


def _columns(line: str) -> list[str]:
    wide = re.split(r"\s{2,}", line.strip())
    return wide if len(wide) > 1 else line.split()


def _name_and_duration(line: str) -> list[str]:
    """
    >>> _name_and_duration("shot 10 300"), _name_and_duration("run tests 1h 30 min")
    (['shot 10', '300'], ['run tests', '1h 30 min'])
    """
    for count in (6, 5, 4, 3, 2) if line.rstrip()[-1:].isalpha() else ():
        name, *words = line.rsplit(None, count)
        if len(words) == count and is_duration(amount := " ".join(words)):
            return [name, amount]
    return line.rsplit(None, 1)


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
