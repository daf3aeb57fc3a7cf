"""The two formats of the public P||Cmax instances. Both state the number of machines."""

import re

from makespan.formats.readers.plain import read_list
from makespan.formats.readers.table import Table
from makespan.model.arguments import machine_count
from makespan.model.errors import InputError

PCMAX = re.compile(r"\s*(?:c\b[^\r\n]*[\r\n]\s*)*+p\s+p_cmax\b", re.IGNORECASE)
# Its third line has several durations, which tells it from a plain list.
FRANGIONI = re.compile(
    r"\s*+\d+[^\S\r\n]*[\r\n]\s*+\d+[^\S\r\n]*[\r\n]\s*+\d+(?:[^\S\r\n]+(?!0\d)[^\s]+)++\s*+\Z"
)
_TWO_COUNTS = re.compile(r"\s*([0-9]{1,18})\s+([0-9]{1,18})(?!\S)")


def read_pcmax(text: str) -> Table:
    """A line `p p_cmax n m`, then n durations and a closing 0."""
    start = PCMAX.match(text)
    counts = start and _TWO_COUNTS.match(text, start.end())
    if not counts:
        raise InputError("it does not start with `p p_cmax JOBS MACHINES`")
    jobs, machines = map(int, counts.groups())
    table = _after(text, counts.end(), machines)
    if table.columns[0][-1:] == ["0"]:
        if len(table) == jobs:
            raise InputError(f"it states {jobs:,} jobs, but has {jobs - 1:,} before the closing 0")
        table.keep(range(len(table) - 1))
    return _with_count(table, jobs, "")


def read_frangioni(text: str, otherwise: str) -> Table:
    """m, n, then n durations."""
    counts = _TWO_COUNTS.match(text)
    if not counts:
        raise InputError("it does not start with the numbers of machines and of jobs")
    machines, jobs = map(int, counts.groups())
    return _with_count(_after(text, counts.end(), machines), jobs, otherwise)


def _after(text: str, start: int, machines: int) -> Table:
    table = read_list(re.sub(r"\S", " ", text[:start]) + text[start:], str.split)
    table.machines = machine_count(machines)
    return table


def _with_count(table: Table, jobs: int, advice: str) -> Table:
    if len(table) != jobs:
        raise InputError(f"it states {jobs:,} jobs, but has {len(table):,}{advice}")
    return table
