"""The report of `playwright test --reporter=json`. Each test file is a job.

A file's time is that of all its tests, in every project and with every retry.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import (
    Entry,
    has_records,
    number_of,
    records,
    report_table,
    text_of,
)
from makespan.readers.table import Table


def recognises(source: Source, options: Options) -> bool:
    return has_records(source, "suites", "file", "specs")


def read(source: Source, options: Options) -> Table:
    files: dict[str, Entry] = {}
    tests: list[Entry] = []
    for number, suite in enumerate(records(source.document, "suites", required=True), 1):
        place = f'item {number} of "suites"'
        path = text_of(suite, "file", place)
        timed = list(_specs(suite, place))
        tests += (Entry(f"{path}::{title}", time, place, [path]) for title, time in timed)
        earlier = Decimal(files[path].amount if path in files else 0)
        files[path] = Entry(path, sum((time for _, time in timed), earlier), place, [path])
    table = report_table(files.values(), ["file"])
    table.tests = report_table(tests, ["file"])
    return table


def _specs(suite: dict[str, Any], place: str) -> Iterator[tuple[str, Decimal]]:
    """The title and the seconds of each test in a suite and in the suites within it."""
    for spec in records(suite, "specs"):
        results = (result for test in records(spec, "tests") for result in records(test, "results"))
        # A result that never ended has the duration -1.
        times = (max(number_of(result, "duration", place), Decimal(0)) for result in results)
        yield str(spec.get("title", "")), sum(times, Decimal(0)) / 1000
    for inner in records(suite, "suites"):
        for title, time in _specs(inner, place):
            yield f"{inner.get('title', '')} {title}", time
