"""Durations alone, one or several a line, with comment lines that start with #."""

import re

from makespan.cells.parsing import is_duration
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.delimited import DECLARATION
from makespan.readers.syntax.lists import read_list, split_items
from makespan.readers.table import SAMPLE_ROWS, Table


def recognises(source: Source, options: Options) -> bool:
    """Whether it is empty, or durations that a table could not hold."""
    if not source.text or source.text.isspace():
        return True
    if options.names_columns or DECLARATION.match(source.head):
        return False
    return _is_list(source.sample)


def read(source: Source, options: Options) -> Table:
    """Each duration is a job without a name."""
    # Where each line is one item, its spaces and commas separate nothing, and lines are counted.
    has_several_a_line = any(len(split_items(line)) > 1 for line in source.sample)
    long_lines = limits.long_runs(source.text, "\r\n", limits.MAX_CELL_LENGTH)
    if has_several_a_line or any(long_lines):
        limits.require_few_items(source.text)
    return read_list(source.text)


def _is_list(lines: list[str]) -> bool:
    """Durations alone, several to a line, that do not line up as columns; or with comments."""
    rows = [row for row in map(split_items, lines) if row]
    cells = [cell for row in rows for cell in row[:SAMPLE_ROWS]]
    if not cells:
        return False
    durations = sum(map(is_duration, cells))
    if durations < len(cells):
        # One line that is over two thirds durations is a list with a fault, and is refused as such.
        return len(lines) == 1 and 3 * durations > 2 * len(cells)

    text = "".join(lines)
    has_comments = len(rows) < len(lines)
    widths = set(map(len, rows))
    if widths == {1}:  # without comments, it is read as a table of one column
        return has_comments and "," not in text
    if len(rows) == 1:  # under a comment, two numbers could be the one row of a table
        return not has_comments or len(rows[0]) > 2
    if len(widths) == 1:  # they line up
        return False
    if all(map(is_duration, lines)):  # 1 234 among shorter numbers has a thousands separator
        return False
    return not re.search(r"[,;\t]", text)  # with these it is a table, and a short row is a fault
