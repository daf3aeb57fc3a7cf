"""The output of `du` and `wc`: on each line an amount and a name, with nothing quoted."""

import re

from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.delimited import DECLARATION, find_separator
from makespan.readers.syntax.layout import LISTING_LINE, is_one_column
from makespan.readers.table import Roles, Table

# `du --time` puts a date between the size and the name.
_SIZE_AND_DATE = re.compile(r"^([^\t]+)\t\d{4}-\d\d-\d\d \d\d:\d\d(?=\t[^\t]*[^\d\s.,:][^\t]*$)")
_WC_TOTAL = re.compile(r" *\d+ total\s*")
_TWO_MORE_COUNTS = re.compile(r"\d+ +\d+ +\S")


def recognises(source: Source, options: Options) -> bool:
    """Whether most lines are an amount and a name, and nothing says that it is a table."""
    if options.names_columns or source.extension in (".csv", ".tsv"):
        return False
    if DECLARATION.match(source.head):
        return False
    lines = [_without_date(line) for line in source.sample]
    # "4 b" is a size and "4 h" a time, unless a total shows them to be files that `wc` counted.
    if not _WC_TOTAL.fullmatch(lines[-1]) and is_one_column(lines, options):
        return False
    return _is_listing(lines, source.head)


def read(source: Source, options: Options) -> Table:
    """Every line. Totals and nested folders are left out later, once the sizes are known."""
    numbers: list[int] = []
    sizes = []
    names = []
    has_folders = False
    _, _, last_line = source.text.rstrip().rpartition("\n")
    is_from_wc = bool(_WC_TOTAL.fullmatch(last_line))
    for number, line in source.lines():
        if not numbers:
            # `wc` and `uniq -c` align their numbers to the right, which `du` never does.
            has_folders = not line.startswith(" ")
        match = LISTING_LINE.fullmatch(_without_date(line))
        # Any other line goes among the sizes, where it is refused as a bad duration.
        size, name = match.groups() if match else (line, "")
        if match and is_from_wc:  # it puts one space before a name, so any more are part of that
            name = match.string[match.end("size") + 1 :]
        numbers.append(number)
        sizes.append(size)
        names.append(name)
    limits.require_shape(len(numbers), 2)
    return Table(
        columns=[sizes, names],
        place=lambda row: f"line {numbers[row]}",
        headings=["size", "name"],
        roles=Roles(names=1, durations=0),
        is_listing=True,
        has_folders=has_folders,
    )


def _without_date(line: str) -> str:
    if "\t" not in line:
        return line
    return _SIZE_AND_DATE.sub(r"\1", line)


def _is_listing(lines: list[str], head: str) -> bool:
    matches = [LISTING_LINE.fullmatch(line) for line in lines]
    names = [match["name"].rstrip() for match in matches if match]
    if not matches[0] or 2 * len(names) <= len(lines):
        return False
    if all(map(_TWO_MORE_COUNTS.match, names)) and names[-1].endswith(" total"):
        raise InputError("it has all three counts of `wc`; ask for one, as in `wc -l`")
    if any("\t" in name for name in names):  # a table with further columns
        return False
    if names[-1] == "total":
        return True
    # Lines that all end in a duration are a table, as in "1 intro,90".
    separator = find_separator(head)
    if separator:
        names = [name.split(separator)[-1] for name in names]
    return not all(map(is_duration, names))
