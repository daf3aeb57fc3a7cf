"""What `pytest --durations=0` prints, alone or within all of pytest's output.

Each test is a job, and its time is the sum of its setup, its call and its teardown.
"""

import re
from decimal import Decimal

from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import SECONDS, Entry, report_table, unexpected
from makespan.readers.table import Table

_LINE = re.compile(rf"\s*({SECONDS})s\s+(?:setup|call|teardown)\s+(\S.*)")
_HEADING = re.compile(r"= slowest (\d+ )?(?:test )?durations =")
_HIDDEN = re.compile(r"\s*\(.* durations .*hidden")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def recognises(source: Source, options: Options) -> bool:
    if options.counts_columns:
        return False
    return bool(_LINE.fullmatch(source.sample[0]) or _has_heading(source))


def read(source: Source, options: Options) -> Table:
    tests: dict[str, Entry] = {}
    has_heading = _has_heading(source)
    inside, is_cut = not has_heading, False
    for number, coloured in source.lines():
        line = _COLOUR.sub("", coloured)
        if heading := _HEADING.search(line):
            inside, is_cut = True, is_cut or bool(heading[1])
        elif not inside:
            continue
        elif match := _LINE.fullmatch(line):
            name = match[2].rstrip()
            time = Decimal(match[1]) + Decimal(tests[name].amount if name in tests else 0)
            tests[name] = Entry(name, time, number, [name.partition("::")[0]])
        elif _HIDDEN.match(line):
            is_cut = True
        elif has_heading or line.startswith("="):  # the next section, or the closing line
            inside = False
        else:
            raise unexpected(number, line, "a time, a phase and a test")
    if is_cut:
        advice = "pytest left out the quicker tests; `pytest --durations=0 -vv` lists them all"
        if not tests:
            raise InputError(advice)
        options.notes.append(advice)
    return report_table(tests.values(), ["file"])


def _has_heading(source: Source) -> bool:
    return "=" in source.head and bool(_HEADING.search(source.text))
