"""Durations alone, one or several a line, with comment lines that start with #."""

import re
from collections.abc import Callable
from itertools import chain, islice

from makespan.cells.parsing import is_duration
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.delimited import DECLARATION
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import SAMPLE, Table


def recognises(source: Source, options: Options) -> bool:
    if not source.text or source.text.isspace():
        return True
    return (
        not options.names_columns and not DECLARATION.match(source.head) and _is_list(source.sample)
    )


def read(source: Source, options: Options) -> Table:
    # Where each line is one item, its spaces and commas separate nothing, and lines are counted.
    is_one_a_line = all(len(items(line)) <= 1 for line in source.sample)
    if not is_one_a_line or any(limits.long_runs(source.text, "\r\n", limits.MAX_CELL_LENGTH)):
        limits.require_few_items(source.text)
    return read_list(source.text)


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


def _is_list(lines: list[str]) -> bool:
    """Durations alone, several to a line, that do not line up as columns; or with comments."""
    rows = [row for row in map(items, lines) if row]
    cells = [cell for row in rows for cell in row[:SAMPLE]]
    if not cells or not all(map(is_duration, cells)):
        return len(lines) == 1 and 3 * sum(map(is_duration, cells)) > 2 * len(cells)
    widths = set(map(len, rows))
    if widths == {1}:
        return len(rows) < len(lines) and not any("," in line for line in lines)
    if len(rows) == 1:
        return len(lines) == 1 or max(widths) > 2
    # 1 234 among shorter numbers has a thousands separator, and a short row of a table is a fault.
    return (
        len(widths) > 1
        and not all(map(is_duration, lines))
        and not re.search(r"[,;\t]", "".join(lines))
    )
