"""The output of `du` and `wc`: on each line an amount and a name, with nothing quoted."""

import re

from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.delimited import DECLARATION, find_separator
from makespan.readers.syntax.layout import LISTING_LINE, is_one_column
from makespan.readers.table import Table, transposed

_TIME = re.compile(
    r"^([^\t]+)\t\d{4}-\d\d-\d\d \d\d:\d\d(?=\t[^\t]*[^\d\s.,:][^\t]*$)"
)  # `du --time`


def recognises(source: Source, options: Options) -> bool:
    lines = list(map(_without_time, source.sample))
    if (
        options.names_columns
        or source.extension in (".csv", ".tsv")
        or DECLARATION.match(source.head)
    ):
        return False
    # "4 b" is a size and "4 h" a time, unless a total shows them to be files that `wc` counted.
    if not re.fullmatch(r" *\d+ total\s*", lines[-1]) and is_one_column(lines, options):
        return False
    return _is_listing(lines, source.head)


def read(source: Source, options: Options) -> Table:
    lines = list(source.lines())

    def cells(line: str) -> tuple[str, ...]:
        match = LISTING_LINE.fullmatch(_without_time(line))
        return match.groups() if match else (line, "")

    columns = transposed(cells(line) for _, line in lines) if lines else [[], []]
    # `wc` and `uniq -c` align their numbers to the right, which `du` never does.
    return Table(
        columns,
        lambda row: f"line {lines[row][0]}",
        ["size", "name"],
        (1, 0),
        is_listing=True,
        has_folders=bool(lines) and not lines[0][1].startswith(" "),
    )


def _without_time(line: str) -> str:
    return _TIME.sub(r"\1", line) if "\t" in line else line


def _is_listing(lines: list[str], head: str) -> bool:
    names = [match[2].rstrip() for match in map(LISTING_LINE.fullmatch, lines) if match]
    if not LISTING_LINE.fullmatch(lines[0]) or 2 * len(names) <= len(lines):
        return False
    if all(re.match(r"\d+ +\d+ +\S", name) for name in names) and names[-1].endswith(" total"):
        raise InputError("it has all three counts of `wc`; ask for one, as in `wc -l`")
    if any("\t" in name for name in names):
        return False
    if names[-1] == "total":
        return True
    if (separator := find_separator(head)) and separator != "\t":
        names = [name.rpartition(separator)[2] for name in names]
    return not all(map(is_duration, names))
