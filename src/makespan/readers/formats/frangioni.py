"""The instances of Frangioni, Necciari and Scutellà: m, n and all n durations, on three lines."""

import re

from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.benchmarks import TWO_COUNTS, durations_after, with_count
from makespan.readers.table import Table

# Its third line has several durations, which tells it from a plain list.
_LAYOUT = re.compile(
    r"\s*+\d+[^\S\r\n]*[\r\n]\s*+\d+[^\S\r\n]*[\r\n]\s*+\d+(?:[^\S\r\n]+(?!0\d)[^\s]+)++\s*+\Z"
)
_NOT_BLANK = re.compile(r"\S")


def recognises(source: Source, options: Options) -> bool:
    if not _LAYOUT.match(source.head):
        return False
    text, rest = source.text, len(source.head)
    ends = [found for end in "\r\n" if (found := text.find(end, rest)) >= 0]
    return not ends or not _NOT_BLANK.search(text, min(ends))


def read(source: Source, options: Options) -> Table:
    text = source.text
    otherwise = f"; if it is a plain list, use {options.hint('format', 'list')}"
    counts = TWO_COUNTS.match(text)
    if not counts:
        raise InputError("it does not start with the numbers of machines and of jobs")
    machines, jobs = map(int, counts.groups())
    return with_count(durations_after(text, counts.end(), machines), jobs, otherwise)
