"""The bin packing instances of BPPLIB: n, the capacity and n sizes, each on a line of its own.

A plain list can look the same. So a file is taken for an instance only where the caller has neither
machines nor a deadline, and could do nothing with a list, or has a packing of just its n jobs.
"""

import re

from makespan.cells.text import counted
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.benchmarks import TWO_COUNTS, durations_after, require_count
from makespan.readers.table import Table

_WHOLE_NUMBER_LINES = re.compile(r"(?:\s*+[0-9]{1,18}+[^\S\r\n]*+(?:[\r\n]|\Z))++\s*+")
# A shorter list starts with its own length too often for that to be worth a remark.
_LEAST_JOBS_FOR_REMARK = 10
_MOST_CHARACTERS_PER_JOB = 40  # which rules out most long lists at a glance


def recognises(source: Source, options: Options) -> bool:
    """Whether to read it as an instance. Where it could be one, a note says what was decided."""
    counts = TWO_COUNTS.match(source.head)
    if not counts or options.names_columns or options.is_positional:
        return False
    jobs, capacity = map(int, counts.groups())
    if not _could_be_instance(source.text, jobs, capacity):
        return False
    if options.needs_deadline or options.planned_jobs == jobs:
        note = (
            f"read as a BPPLIB instance: {counted(jobs, 'job')}, "
            f"and a capacity of {capacity:,} as the deadline"
        )
        if options.needs_deadline:
            note += "; if it is a plain list, add -m N"
        options.notes.append(note)
        return True
    if jobs >= _LEAST_JOBS_FOR_REMARK:
        options.notes.append(
            f"read as a list, though {jobs:,} and {capacity:,} could be the count and capacity of "
            f"a BPPLIB instance; if they are, use {options.hint('format', 'bpplib')}"
        )
    return False


def read(source: Source, options: Options) -> Table:
    """The sizes, with the capacity as the table's deadline."""
    counts = TWO_COUNTS.match(source.text)
    if not counts:
        raise InputError("it does not start with the number of jobs and the capacity")
    jobs, capacity = map(int, counts.groups())
    table = durations_after(source.text, counts.end())
    require_count(table, jobs)
    table.deadline = capacity
    return table


def _could_be_instance(text: str, jobs: int, capacity: int) -> bool:
    """Whether just so many sizes follow the two counts, and each fits the capacity."""
    longest_text = _MOST_CHARACTERS_PER_JOB * (jobs + 2)
    if jobs == 0 or not 2 * jobs < len(text) < longest_text:
        return False
    if not _WHOLE_NUMBER_LINES.fullmatch(text):
        return False
    _, _, *sizes = text.split(maxsplit=jobs + 2)
    return len(sizes) == jobs and max(map(int, sizes)) <= capacity
