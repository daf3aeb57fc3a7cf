"""Ninja's `.ninja_log`. Each command is a job, named by its first output.

A line has the start and the end in milliseconds, a file time, an output and the command's hash.
Builds append to the log, so an output's last line counts. A command has a line for each output.
"""

import re
from decimal import Decimal

from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import Entry, report_table, unexpected
from makespan.readers.table import Table

_HEADER = re.compile(r"\s*# ninja log v\d+")
_LINE = re.compile(r"\s*([0-9]{1,18})\t([0-9]{1,18})\t-?[0-9]+\t([^\t]+)\t(.+)")


def recognises(source: Source, options: Options) -> bool:
    return bool(_HEADER.match(source.head))


def read(source: Source, options: Options) -> Table:
    latest: dict[str, tuple[int, int, int, str]] = {}
    lines = 0
    for number, line in source.lines():
        if match := _LINE.fullmatch(line):
            latest[match[3]] = number, int(match[1]), int(match[2]), match[4].strip()
            lines += 1
        elif not line.lstrip().startswith("#"):
            raise unexpected(number, line, "an entry of a Ninja log")
    commands: dict[tuple[int, int, str], Entry] = {}
    for output, (number, start, end, command) in latest.items():
        commands.setdefault(
            (start, end, command), Entry(output, Decimal(end - start) / 1000, number)
        )
    if repeats := lines - len(commands):
        options.notes.append(
            f"left out {counted(repeats, 'line')} for earlier builds or a command's other outputs"
        )
    return report_table(commands.values())
