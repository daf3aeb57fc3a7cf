"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Table, transposed
from makespan.readers.tables.columns import PLAN_HEADINGS
from makespan.readers.tables.grid import find_table

DECLARATION = re.compile(r'"?sep=([^\r\n"\w])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n?|\n")
_SEPARATORS = "\t;,|"  # on a tie the earlier wins: a comma may be a decimal comma


def find_separator(head: str) -> str | None:
    """The separator that best splits the start of a file into rows with durations."""

    def merit(separator: str) -> int:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(csv.reader(_lines(head), delimiter=separator), SAMPLE))
        return sum(1 + any(map(is_duration, row[:100])) for row in rows if len(row) > 1)

    best = max(_SEPARATORS, key=merit)
    return best if merit(best) else None


def read_delimited(text: str, separator: str, options: Options) -> Table:
    if declared := DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    limits.require_short_lines(text, separator)
    is_plan = re.match(rf".{{,9999}}{re.escape(separator.join(PLAN_HEADINGS))}[\r\n]", text)
    try:
        columns = transposed(_reader(text, separator), packed=bool(is_plan))
    except csv.Error:
        columns = transposed(cells for _, cells in _numbered(text, separator))

    def record(row: int) -> tuple[int, list[str]]:
        return next(islice(_numbered(text, separator), row, None))

    table = Table(columns, lambda row: f"line {record(row)[0]}", point_may_group=separator == ";")
    find_table(table, options, lambda row: len(record(row)[1]))
    return table


def _lines(text: str) -> Iterator[str]:
    """Line by line, with the line ends. In blocks, as a StringIO takes four bytes a character."""

    def blocks(start: int = 0) -> Iterator[io.StringIO]:
        while start < len(text):
            line_end = _LINE_END.search(text, start + (1 << 16))
            end = line_end.end() if line_end else len(text)
            yield io.StringIO(text[start:end], newline="")
            start = end

    return chain.from_iterable(blocks())


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)


def _numbered(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with its first line. Slower, but forgives stray quotes that stay within a line."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in _lines(text):
            taken.append(line)
            yield line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    while True:
        try:
            cells = next(reader, None)
        except csv.Error as error:
            cells = _forgiven(taken, separator, number, "field limit" in str(error))
        if cells is None:
            return
        yield number, cells
        number += len(taken)
        taken.clear()


def _forgiven(lines: list[str], separator: str, number: int, too_long: bool) -> list[str]:
    if len(lines) > 1 or lines[0].count('"') % 2:
        raise InputError(f"line {number} has a quotation mark that is not closed")
    if too_long:
        limit = limits.past_limit("characters in a cell", limits.MAX_CELL_LENGTH)
        raise InputError(f"line {number}: {limit}")
    padded = re.sub(rf'" +(?=[{re.escape(separator)}\r\n]|$)', '"', lines[0])
    with suppress(csv.Error):
        return next(_reader(padded, separator))
    return lines[0].rstrip("\r\n").split(separator)
