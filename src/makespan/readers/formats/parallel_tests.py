"""The runtime log of Ruby's parallel_tests: `path:seconds` on each line. Each file is a job."""

import re

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import SECONDS, Entry, report_table, unexpected
from makespan.readers.table import Table

_LINE = re.compile(rf"(.+):({SECONDS})\s*")
_FILE_AND_NUMBER = re.compile(rf"[^,;|\t]+\.[A-Za-z]\w*:{SECONDS}\s*")


def recognises(source: Source, options: Options) -> bool:
    matches = [bool(_FILE_AND_NUMBER.fullmatch(line)) for line in source.sample]
    return matches[0] and 2 * sum(matches) > len(matches) and not options.counts_columns


def read(source: Source, options: Options) -> Table:
    files: dict[str, Entry] = {}
    lines = 0
    for number, line in source.lines():
        if not (match := _LINE.fullmatch(line)):
            raise unexpected(number, line, "a path, a colon and a number")
        path, lines = match[1].strip(), lines + 1
        files[path] = Entry(path, match[2], number, [path])  # the last counts, as it does there
    if repeats := lines - len(files):
        options.notes.append(f"left out {counted(repeats, 'earlier line')} for files that repeat")
    # `grep -c` writes counts in the same form.
    is_time = any("." in str(entry.amount) for entry in files.values())
    return report_table(files.values(), ["file"], Notation.WORDS if is_time else Notation.PLAIN)
