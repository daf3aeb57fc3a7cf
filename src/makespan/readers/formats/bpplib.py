"""The bin packing instances of BPPLIB: n, the capacity and n sizes, each on a line of its own.

A plain list can look the same. So a file is taken for an instance only where the caller has neither
machines nor a deadline, and could do nothing with a list, or has a packing of just its n jobs.
"""

import re

from makespan.cells.text import counted
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.benchmarks import TWO_COUNTS, durations_after, with_count
from makespan.readers.table import Table

_WHOLE_NUMBER_LINES = re.compile(r"(?:\s*+[0-9]{1,18}+[^\S\r\n]*+(?:[\r\n]|\Z))++\s*+")
# A shorter list starts with its own length too often for that to be worth a remark.
_LEAST_JOBS_FOR_REMARK = 10
_MOST_CHARACTERS_PER_JOB = 40  # which rules out most long lists at a glance


def recognises(source: Source, options: Options) -> bool:
    counts = TWO_COUNTS.match(source.head)
    if not counts or options.names_columns or options.counts_columns:
        return False
    jobs, capacity = map(int, counts.groups())
    text = source.text
    if not 0 < 2 * jobs < len(text) < _MOST_CHARACTERS_PER_JOB * (jobs + 2):
        return False
    if not _WHOLE_NUMBER_LINES.fullmatch(text):
        return False
    sizes = text.split(maxsplit=jobs + 2)[2:]
    if len(sizes) != jobs or max(map(int, sizes)) > capacity:
        return False
    is_instance = options.needs_deadline or options.planned_jobs == jobs
    if is_instance:
        read_as = f"{counted(jobs, 'job')}, and a capacity of {capacity:,} as the deadline"
        otherwise = "; if it is a plain list, add -m N" if options.needs_deadline else ""
        options.notes.append(f"read as a BPPLIB instance: {read_as}{otherwise}")
    elif jobs >= _LEAST_JOBS_FOR_REMARK:
        options.notes.append(
            f"read as a list, though {jobs:,} and {capacity:,} could be the count and capacity of "
            f"a BPPLIB instance; if they are, use {options.hint('format', 'bpplib')}"
        )
    return is_instance


def read(source: Source, options: Options) -> Table:
    counts = TWO_COUNTS.match(source.text)
    if not counts:
        raise InputError("it does not start with the number of jobs and the capacity")
    table = durations_after(source.text, counts.end(), None)
    jobs, table.deadline = map(int, counts.groups())
    return with_count(table, jobs, "")
