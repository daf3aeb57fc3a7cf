"""The events of `go test -json`, one a line. Each package is a job, with its own elapsed time."""

import re
from collections import defaultdict
from decimal import Decimal

from makespan.cells.text import counted
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.json_text import JsonObject, parse_lines
from makespan.readers.syntax.reports import Entry, number_of, report_table
from makespan.readers.table import Table
from makespan.readers.tables.nesting import fold_subtests

_FIRST_EVENT = re.compile(r'\{(?=.*"Action" ?:)(?=.*"(?:Package|ImportPath)" ?:)')
_ENDINGS = ("pass", "fail", "skip")


def recognises(source: Source, options: Options) -> bool:
    return bool(_FIRST_EVENT.match(source.sample[0].lstrip()))


def read(source: Source, options: Options) -> Table:
    first_lines: dict[str, int] = {}
    ended: dict[str, Entry] = {}
    cached: set[str] = set()
    tests: list[Entry] = []
    for line, parsed in zip(*parse_lines(source.text), strict=True):
        if not isinstance(parsed, JsonObject) or "Action" not in (event := dict(parsed)):
            raise InputError(f"line {line} is not an event of `go test -json`")
        if not isinstance(package := event.get("Package"), str):  # the compiler's output
            continue
        first_lines.setdefault(package, line)
        if "Test" not in event and "\t(cached)" in str(event.get("Output")):
            cached.add(package)
        if event["Action"] in _ENDINGS:
            time = number_of(event, "Elapsed", f"line {line}") if "Elapsed" in event else Decimal(0)
            if "Test" in event:
                tests.append(Entry(str(event["Test"]), time, line, [package]))
            else:
                ended[package] = Entry(package, time, line, [package])

    tests = fold_subtests(tests)
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for test in tests:
        sums[test.details[0]] += Decimal(test.amount)
    if untimed := cached | (first_lines.keys() - ended.keys()):
        options.notes.append(
            f"took the sum of the tests for {counted(len(untimed), 'package')} whose result was "
            "cached or is missing; `go test -json -count=1` times every package"
        )
    table = report_table(
        (
            Entry(name, sums[name], line, [name]) if name in untimed else ended[name]
            for name, line in first_lines.items()
        ),
        ["package"],
    )
    table.tests = report_table(
        (test._replace(name=f"{test.details[0]}::{test.name}") for test in tests), ["package"]
    )
    return table
