"""Ninja's `.ninja_log`. Each command is a job, named by its first output.

A line has the start and the end in milliseconds, a file time, an output and the command's hash.
Builds append to the log, so an output's last line counts. A command has a line for each output.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import Entry, report_table, unexpected
from makespan.readers.table import Table

_HEADER = re.compile(r"\s*# ninja log v\d+")
_LINE = re.compile(r"\s*([0-9]{1,18})\t([0-9]{1,18})\t-?[0-9]+\t([^\t]+)\t(.+)")


class _CommandRun(NamedTuple):
    """One run of one command, which all its outputs share."""

    start: int
    end: int
    command_hash: str


def recognises(source: Source, options: Options) -> bool:
    """Whether it starts with Ninja's header."""
    return bool(_HEADER.match(source.head))


def read(source: Source, options: Options) -> Table:
    """Each command's last run."""
    latest: dict[str, tuple[int, _CommandRun]] = {}  # the line and the run, by output
    lines = 0
    for number, line in source.lines():
        if match := _LINE.fullmatch(line):
            start, end, output, command_hash = match.groups()
            run = _CommandRun(int(start), int(end), command_hash.strip())
            latest[output] = number, run
            lines += 1
        elif not line.lstrip().startswith("#"):
            raise unexpected(number, line, "an entry of a Ninja log")

    jobs: dict[_CommandRun, Entry] = {}
    for output, (number, run) in latest.items():
        if run not in jobs:
            seconds = Decimal(run.end - run.start) / 1000
            jobs[run] = Entry(output, seconds, number)
    if repeats := lines - len(jobs):
        options.notes.append(
            f"left out {counted(repeats, 'line')} for earlier builds or a command's other outputs"
        )
    return report_table(jobs.values())
