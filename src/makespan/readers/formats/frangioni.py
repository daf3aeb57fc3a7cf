"""The instances of Frangioni, Necciari and Scutellà: m, n and all n durations, on three lines."""

import re

from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.benchmarks import TWO_COUNTS, durations_after, require_count
from makespan.readers.table import Table

# Its third line has several durations, which tells it from a plain list.
_LAYOUT = re.compile(
    r"\s*+\d+[^\S\r\n]*[\r\n]"  # m
    r"\s*+\d+[^\S\r\n]*[\r\n]"  # n
    r"\s*+\d+(?:[^\S\r\n]+(?!0\d)[^\s]+)++\s*+\Z"  # the durations, but not "1 000"
)
_NOT_BLANK = re.compile(r"\S")


def recognises(source: Source, options: Options) -> bool:
    """Whether it has those three lines and no more. The third may go on past the head."""
    if not _LAYOUT.match(source.head):
        return False
    line_end = limits.next_delimiter(source.text, "\r\n", len(source.head))
    return not _NOT_BLANK.search(source.text, line_end)


def read(source: Source, options: Options) -> Table:
    """The durations, with the number of machines."""
    counts = TWO_COUNTS.match(source.text)
    if not counts:
        raise InputError("it does not start with the numbers of machines and of jobs")
    machines, jobs = map(int, counts.groups())
    table = durations_after(source.text, counts.end(), machines)
    require_count(table, jobs, f"; if it is a plain list, use {options.hint('format', 'list')}")
    return table
