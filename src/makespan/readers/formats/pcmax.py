"""A line `p p_cmax n m`, then n durations and a closing 0."""

import re

from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.benchmarks import TWO_COUNTS, durations_after, require_count
from makespan.readers.table import Table

_START = re.compile(r"\s*(?:c\b[^\r\n]*[\r\n]\s*)*+p\s+p_cmax\b", re.IGNORECASE)


def recognises(source: Source, options: Options) -> bool:
    """Whether it starts with `p p_cmax`, after any comment lines, which start with `c`."""
    return bool(_START.match(source.head))


def read(source: Source, options: Options) -> Table:
    """The durations, with the number of machines. The closing 0 may be missing."""
    text = source.text
    start = _START.match(text)
    counts = TWO_COUNTS.match(text, start.end()) if start else None
    if counts is None:
        raise InputError("it does not start with `p p_cmax JOBS MACHINES`")
    jobs, machines = map(int, counts.groups())
    table = durations_after(text, counts.end(), machines)
    (cells,) = table.columns
    if cells and cells[-1] == "0":
        if len(cells) == jobs:
            raise InputError(f"it states {jobs:,} jobs, but has {jobs - 1:,} before the closing 0")
        table.keep(range(len(cells) - 1))
    require_count(table, jobs)
    return table
