"""The events of `go test -json`, one a line. Each package is a job, with its own elapsed time."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from makespan.cells.text import counted
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.json_text import JsonObject, parse_lines
from makespan.readers.syntax.reports import Entry, JsonFields, number_of, report_table
from makespan.readers.syntax.subtests import fold_subtests
from makespan.readers.table import Table

_FIRST_EVENT = re.compile(r'\{(?=.*"Action" ?:)(?=.*"(?:Package|ImportPath)" ?:)')
_STATUS_BY_ENDING = {"pass": "passed", "fail": "failed", "skip": "skipped"}
_DETAILS = ("package", "status")


@dataclass
class _GoPackage:
    """What the events have said of one package so far."""

    first_line: int
    result_line: int = 0
    elapsed: Decimal | None = None
    is_cached: bool = False
    status: str = "unfinished"


def recognises(source: Source, options: Options) -> bool:
    """Whether the first line is such an event."""
    return bool(_FIRST_EVENT.match(source.sample[0].lstrip()))


def read(source: Source, options: Options) -> Table:
    """The packages, with their tests as `Table.tests`."""
    packages, all_tests = _read_events(source.text)
    owners = [test.details[0] for test in all_tests]
    tests = []
    test_sums: dict[str, Decimal] = defaultdict(Decimal)
    for row, test in fold_subtests(all_tests, owners).items():
        test_sums[owners[row]] += Decimal(test.amount)
        tests.append(test._replace(name=f"{owners[row]}::{test.name}"))

    jobs = []
    untimed = 0
    for name, package in packages.items():
        details = [name, package.status]
        if package.elapsed is None or package.is_cached:
            jobs.append(Entry(name, test_sums[name], package.first_line, details))
            untimed += 1
        else:
            jobs.append(Entry(name, package.elapsed, package.result_line, details))
    if untimed:
        options.notes.append(
            f"took the sum of the tests for {counted(untimed, 'package')} whose result was "
            "cached or is missing; `go test -json -count=1` times every package"
        )
    table = report_table(jobs, _DETAILS)
    table.tests = report_table(tests, _DETAILS)
    return table


def _read_events(text: str) -> tuple[dict[str, _GoPackage], list[Entry]]:
    """The packages by name, and the tests that ended, each with its package and status."""
    packages: dict[str, _GoPackage] = {}
    tests = []
    lines, values = parse_lines(text)
    for line, value in zip(lines, values, strict=True):
        event = dict(value) if isinstance(value, JsonObject) else {}
        if "Action" not in event:
            raise InputError(f"line {line} is not an event of `go test -json`")
        name = event.get("Package")
        if not isinstance(name, str):  # the compiler's output
            continue
        if name not in packages:
            packages[name] = _GoPackage(first_line=line)
        package = packages[name]
        status = _STATUS_BY_ENDING.get(str(event["Action"]))
        if "Test" in event:
            if status:
                tests.append(Entry(str(event["Test"]), _elapsed(event, line), line, [name, status]))
            continue
        if "\t(cached)" in str(event.get("Output")):
            package.is_cached = True
        if status:
            package.status = status
            package.elapsed = _elapsed(event, line)
            package.result_line = line
    return packages, tests


def _elapsed(event: JsonFields, line: int) -> Decimal:
    if "Elapsed" not in event:
        return Decimal(0)
    return number_of(event, "Elapsed", f"line {line}")
