"""Tables whose columns are set apart by spaces."""

import re
from itertools import pairwise

from makespan.cells.parsing import is_duration
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import SAMPLE_ROWS, Table, transposed
from makespan.readers.tables.grid import find_table

_WIDE_GAP = re.compile(r"\s{2,}")
_TWO_WIDE_GAPS = re.compile(r"\S\s{2,}\S.*\s{2,}\S")
_UNDERLINE = re.compile(r" *--+(?: +--+)+ *")  # a run of dashes for each column
_LAST_UNDERLINE = 5  # the line that it is in at the latest, with titles above the headings
_MOST_WORDS = 6  # in a duration, as in "1 h 30 min 5 s"


def read_spaced(text: str, options: Options) -> Table:
    """Columns with spaces between them, or on each line a name of any words and a duration."""
    limits.require_short_lines(text, " ")
    lines = split_lines(text)
    split = _name_and_duration if _are_names_and_durations(lines[:SAMPLE_ROWS]) else _cells

    def width(row: int) -> int:
        return len(split(lines[row]))

    table = Table(transposed(map(split, lines)), _place)
    find_table(table, options, width)
    return table


def _are_names_and_durations(lines: list[str]) -> bool:
    """Whether each line ends in a duration, and nothing shows that there are further columns."""
    rows = [_cells(line) for line in lines if line.strip()]
    if not all(is_duration(row[-1]) for row in rows):
        return False
    if all(map(_has_number_before_last, rows)):
        return False
    return not any(map(_TWO_WIDE_GAPS.search, lines))


def _has_number_before_last(row: list[str]) -> bool:
    if len(row) < 2:
        return False
    cell = row[-2]
    return cell[-1].isdigit() and is_duration(cell)


def _cells(line: str) -> list[str]:
    """The cells of a line. Where it has wider gaps, a single space is part of a cell."""
    cells = _WIDE_GAP.split(line.strip())
    if len(cells) > 1:
        return cells
    return line.split()


def _name_and_duration(line: str) -> list[str]:
    """Splits off the longest ending that is a duration with units, or else the last word.

    >>> _name_and_duration("shot 10 300"), _name_and_duration("run tests 1h 30 min")
    (['shot 10', '300'], ['run tests', '1h 30 min'])
    """
    ends_in_unit = line.rstrip()[-1:].isalpha()
    if ends_in_unit:
        for count in range(_MOST_WORDS, 1, -1):
            name, *words = line.rsplit(maxsplit=count)
            ending = " ".join(words)
            if len(words) == count and is_duration(ending):
                return [name, ending]
    return line.rsplit(maxsplit=1)


def read_underlined(text: str, sample: list[str], options: Options) -> Table | None:
    """Columns of fixed widths that dashes under the headings show, as in `sacct`; or else None."""
    fields = _underlined_fields(sample)
    if fields is None:
        return None

    def cut(line: str) -> list[str]:
        return [line[field].strip() for field in fields]

    limits.require_short_lines(text)
    table = Table(transposed(map(cut, split_lines(text))), _place)
    find_table(table, options)
    return table


def _underlined_fields(sample: list[str]) -> list[slice] | None:
    """Each column's part of a line. None without an underline, or if a cell crosses a gap in it."""
    underlines = filter(_UNDERLINE.fullmatch, sample[1:_LAST_UNDERLINE])
    underline = next(underlines, None)
    if underline is None:
        return None
    starts = [dashes.start() for dashes in re.finditer("-+", underline)]
    cuts = starts[1:]
    headings_row = sample.index(underline) - 1
    for line in sample[headings_row:]:
        if any(line[cut - 1 : cut].strip() for cut in cuts):
            return None
    bounds = [0, *cuts, None]
    return [slice(start, end) for start, end in pairwise(bounds)]


def _place(row: int) -> str:
    return f"line {row + 1}"
