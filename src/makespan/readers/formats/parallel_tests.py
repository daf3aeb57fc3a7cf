"""The runtime log of Ruby's parallel_tests: `path:seconds` on each line. Each file is a job."""

import re

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import FLOAT, Entry, report_table, unexpected
from makespan.readers.table import Table

_LINE = re.compile(rf"(?P<path>.+):(?P<seconds>{FLOAT})\s*")
_FILE_AND_NUMBER = re.compile(rf"[^,;|\t]+\.[A-Za-z]\w*:{FLOAT}\s*")


def recognises(source: Source, options: Options) -> bool:
    """Whether the first line and most others are a file's name, a colon and a number."""
    if options.is_positional:
        return False
    fits = [bool(_FILE_AND_NUMBER.fullmatch(line)) for line in source.sample]
    return fits[0] and 2 * sum(fits) > len(fits)


def read(source: Source, options: Options) -> Table:
    """Each file by its last line, which is the one that parallel_tests uses."""
    files: dict[str, Entry] = {}
    lines = 0
    for number, line in source.lines():
        match = _LINE.fullmatch(line)
        if match is None:
            raise unexpected(number, line, "a path, a colon and a number")
        path = match["path"].strip()
        files[path] = Entry(path, match["seconds"], number, [path])
        lines += 1
    if repeats := lines - len(files):
        options.notes.append(f"left out {counted(repeats, 'earlier line')} for files that repeat")
    # `grep -c` writes counts in the same form, so whole numbers get no unit.
    has_fractions = any("." in str(entry.amount) for entry in files.values())
    notation = Notation.WORDS if has_fractions else Notation.PLAIN
    return report_table(files.values(), ["file"], notation)
