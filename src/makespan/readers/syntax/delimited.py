"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, Table, transposed
from makespan.readers.tables.columns import PLAN_HEADINGS
from makespan.readers.tables.grid import find_table

# The first line by which a file tells Excel its separator, as in "sep=;".
DECLARATION = re.compile(r'"?sep=([^\r\n"\w])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)

_LINE_END = re.compile(r"\r\n?|\n")
_SEPARATORS = "\t;,|"  # on a tie the earlier wins: a comma may be a decimal comma
_SAMPLED_CELLS = 100  # of each row, so that a very wide file is quick to judge
_BLOCK = 2**16  # characters in a StringIO, which takes four bytes for each


class _NumberedRow(NamedTuple):
    line: int  # the first, if a quoted cell spans several
    cells: list[str]


def find_separator(head: str) -> str | None:
    """The separator that best splits the start of a file into rows with durations."""
    scores = {separator: _score(head, separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best] > 0 else None


def _score(head: str, separator: str) -> int:
    """A point for each row that the separator splits, and another if the row has a duration."""
    score = 0
    rows = csv.reader(_lines(head), delimiter=separator)
    with suppress(csv.Error):
        for row in islice(rows, SAMPLE_ROWS):
            if len(row) > 1:
                score += 1
                if any(map(is_duration, row[:_SAMPLED_CELLS])):
                    score += 1
    return score


def read_delimited(text: str, separator: str, options: Options) -> Table:
    """The jobs in text with this separator, unless the text declares another."""
    if declared := DECLARATION.match(text):
        separator = declared[1]
        text = text[declared.end() :]
    limits.require_short_lines(text, separator)
    try:
        rows = _strict_rows(_lines(text), separator)
        columns = transposed(rows, packed=_has_plan_headings(text, separator))
    except csv.Error:
        columns = transposed(row.cells for row in _numbered_rows(text, separator))

    def read_again(row: int) -> _NumberedRow:
        """Few rows are ever asked for their line or their width, so neither is stored."""
        return next(islice(_numbered_rows(text, separator), row, None))

    def place(row: int) -> str:
        return f"line {read_again(row).line}"

    def width(row: int) -> int:
        return len(read_again(row).cells)

    # Where semicolons separate the cells, people write 1.234 for 1234.
    table = Table(columns, place, point_may_group=separator == ";")
    find_table(table, options, width)
    return table


def _has_plan_headings(text: str, separator: str) -> bool:
    """Whether the first line ends as that of a saved plan does."""
    ending = re.escape(separator.join(PLAN_HEADINGS))
    return bool(re.match(rf".{{,9999}}{ending}[\r\n]", text))


def _lines(text: str) -> Iterator[str]:
    """Line by line, with the line ends, as the csv module wants them."""
    return chain.from_iterable(_blocks_of_lines(text))


def _blocks_of_lines(text: str) -> Iterator[io.StringIO]:
    start = 0
    while start < len(text):
        line_end = _LINE_END.search(text, start + _BLOCK)
        end = line_end.end() if line_end else len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


def _strict_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """Raises `csv.Error` at a stray quotation mark, which could otherwise swallow later rows."""
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _numbered_rows(text: str, separator: str) -> Iterator[_NumberedRow]:
    """Slower than `_strict_rows`, but forgives stray quotation marks that stay within a line."""
    row_lines: list[str] = []  # what the reader has taken for the present row

    def recorded_lines() -> Iterator[str]:
        for line in _lines(text):
            row_lines.append(line)
            yield line

    reader = _strict_rows(recorded_lines(), separator)
    number = 1
    while True:
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            _require_forgivable(row_lines, number, error)
            cells = _split_despite_quotes(row_lines[0], separator)
        yield _NumberedRow(number, cells)
        number += len(row_lines)
        row_lines.clear()


def _require_forgivable(lines: list[str], number: int, error: csv.Error) -> None:
    """Refuse a row that the strict parser failed on for an open quote or too long a cell."""
    has_odd_quotes = lines[0].count('"') % 2 == 1
    if len(lines) > 1 or has_odd_quotes:
        raise InputError(f"line {number} has a quotation mark that is not closed")
    if "field limit" in str(error):
        raise InputError(f"line {number}: {limits.past_cell_length()}")


def _split_despite_quotes(line: str, separator: str) -> list[str]:
    """Either spaces follow a closing quotation mark, or the marks are just part of the text."""
    spaces_after_quote = rf'" +(?=[{re.escape(separator)}\r\n]|$)'
    trimmed = re.sub(spaces_after_quote, '"', line)
    try:
        return next(_strict_rows([trimmed], separator))
    except csv.Error:
        return line.rstrip("\r\n").split(separator)
