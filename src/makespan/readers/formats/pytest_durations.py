"""What `pytest --durations=0` prints, alone or within all of pytest's output.

Each test is a job, and its time is the sum of its setup, its call and its teardown.
"""

import re
from decimal import Decimal

from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import FLOAT, Entry, report_table, unexpected
from makespan.readers.table import Table

_LINE = re.compile(rf"\s*(?P<seconds>{FLOAT})s\s+(?:setup|call|teardown)\s+(?P<test>\S.*)")
_HEADING = re.compile(r"= slowest (?P<limit>\d+ )?(?:test )?durations =")
_HIDDEN = re.compile(r"\s*\(.* durations .*hidden")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def recognises(source: Source, options: Options) -> bool:
    """Whether it starts with a test's time, or has pytest's heading for those times anywhere."""
    if options.is_positional:
        return False
    return bool(_LINE.fullmatch(source.sample[0])) or _has_heading(source)


def read(source: Source, options: Options) -> Table:
    """The tests under the heading, or in the whole file if it has none."""
    tests: dict[str, Entry] = {}
    has_heading = _has_heading(source)
    in_section = not has_heading
    is_incomplete = False
    for number, coloured in source.lines():
        line = _COLOUR.sub("", coloured)
        if heading := _HEADING.search(line):
            in_section = True
            if heading["limit"]:
                is_incomplete = True
        elif not in_section:
            continue
        elif phase := _LINE.fullmatch(line):
            _add_phase(tests, phase, number)
        elif _HIDDEN.match(line):
            is_incomplete = True
        elif has_heading or line.startswith("="):  # the next section, or the closing line
            in_section = False
        else:
            raise unexpected(number, line, "a time, a phase and a test")
    if is_incomplete:
        advice = "pytest left out the quicker tests; `pytest --durations=0 -vv` lists them all"
        if not tests:
            raise InputError(advice)
        options.notes.append(advice)
    return report_table(tests.values(), ["file"])


def _add_phase(tests: dict[str, Entry], phase: re.Match[str], line: int) -> None:
    name = phase["test"].rstrip()
    earlier = tests[name].amount if name in tests else 0
    seconds = Decimal(phase["seconds"]) + Decimal(earlier)
    file, _, _ = name.partition("::")
    tests[name] = Entry(name, seconds, line, [file])


def _has_heading(source: Source) -> bool:
    # pytest's output starts with a line of equals signs, so most other files are not searched.
    return "=" in source.head and bool(_HEADING.search(source.text))
