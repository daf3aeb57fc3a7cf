"""Tables whose columns are set apart by spaces."""

import re

from makespan.cells.parsing import is_duration
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import SAMPLE, Table, transposed
from makespan.readers.tables.grid import find_table


def read_spaced(text: str, options: Options) -> Table:
    """Columns with spaces between them, or on each line a name of any words and a duration."""
    limits.require_short_lines(text, " ")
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


def read_ruled(text: str, sample: list[str], options: Options) -> Table | None:
    """Columns of fixed widths that a rule under the headings shows, as in `sacct`; or else None."""
    rule = next((line for line in sample[1:5] if re.fullmatch(r" *--+(?: +--+)+ *", line)), None)
    starts = [dashes.start() for dashes in re.finditer("-+", rule or "")][1:]
    if not rule or any(
        line[start - 1 : start].strip()
        for line in sample[sample.index(rule) - 1 :]
        for start in starts
    ):
        return None
    limits.require_short_lines(text)
    fields = list(map(slice, [0, *starts], [*starts, None]))
    rows = ([line[field].strip() for field in fields] for line in split_lines(text))
    table = Table(transposed(rows), lambda row: f"line {row + 1}")
    find_table(table, options)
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
