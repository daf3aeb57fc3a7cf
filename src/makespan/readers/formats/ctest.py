"""CTest's `Testing/Temporary/CTestCostData.txt`. Each test is a job.

A line has a name, the number of runs that passed, and their mean in seconds. After the line `---`
come the names of the tests that failed last time.
"""

import re
from decimal import Decimal
from itertools import takewhile

from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import SECONDS, Entry, report_table, unexpected
from makespan.readers.table import Table

_LINE = re.compile(rf"(.+) ([0-9]+) ({SECONDS})\s*")
_END = re.compile(r"[\r\n]---[ \t]*(?:[\r\n]|\Z)")


def recognises(source: Source, options: Options) -> bool:
    costs = list(takewhile(_is_cost, source.sample))
    return (
        bool(costs)
        and all(map(_LINE.fullmatch, costs))
        and bool("---" in source.text and _END.search(source.text))
    )


def read(source: Source, options: Options) -> Table:
    tests, never_passed = [], 0
    for number, line in source.lines():
        if not _is_cost(line):
            break
        if not (match := _LINE.fullmatch(line)):
            raise unexpected(number, line, "a test's name, its number of runs and its cost")
        tests.append(Entry(match[1].strip(), Decimal(match[3]), number))
        never_passed += match[2] == "0"
    if never_passed:
        options.notes.append(
            f"CTest has no time for {counted(never_passed, 'test')} that never passed"
        )
    return report_table(tests)


def _is_cost(line: str) -> bool:
    return line.strip() != "---"
