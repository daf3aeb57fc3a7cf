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
from makespan.readers.syntax.reports import FLOAT, Entry, report_table, unexpected
from makespan.readers.table import Table

_LINE = re.compile(rf"(?P<name>.+) (?P<runs>[0-9]+) (?P<mean>{FLOAT})\s*")
_END_OF_COSTS = re.compile(r"[\r\n]---[ \t]*(?:[\r\n]|\Z)")


def recognises(source: Source, options: Options) -> bool:
    """Whether it starts with lines of costs, and has the line that ends them."""
    costs = list(takewhile(_is_cost, source.sample))
    if not costs or not all(map(_LINE.fullmatch, costs)):
        return False
    # The plain search is far quicker, and rules out most other files.
    return "---" in source.text and bool(_END_OF_COSTS.search(source.text))


def read(source: Source, options: Options) -> Table:
    """Each test with its mean time."""
    tests = []
    never_passed = 0
    for number, line in source.lines():
        if not _is_cost(line):
            break
        match = _LINE.fullmatch(line)
        if match is None:
            raise unexpected(number, line, "a test's name, its number of runs and its cost")
        name = match["name"].strip()
        tests.append(Entry(name, Decimal(match["mean"]), number))
        if match["runs"] == "0":
            never_passed += 1
    if never_passed:
        options.notes.append(
            f"CTest has no time for {counted(never_passed, 'test')} that never passed"
        )
    return report_table(tests)


def _is_cost(line: str) -> bool:
    return line.strip() != "---"
