"""The report of `playwright test --reporter=json`. Each test file is a job.

A file's time is that of all its tests, in every project and with every retry.
"""

from collections.abc import Iterator
from decimal import Decimal

from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import (
    Entry,
    JsonFields,
    has_records,
    number_of,
    records,
    report_table,
    text_of,
    top_objects,
)
from makespan.readers.table import Table


def recognises(source: Source, options: Options) -> bool:
    """Whether it is JSON with Playwright's keys."""
    return has_records(source, "suites", "file", "specs")


def read(source: Source, options: Options) -> Table:
    """The files, with their tests as `Table.tests`. A file may have several suites."""
    files: dict[str, Entry] = {}
    tests = []
    for number, item in enumerate(top_objects(source, "suites"), 1):
        suite = dict(item)
        place = f'item {number} of "suites"'
        path = text_of(suite, "file", place)
        total = Decimal(0)
        if path in files:
            total = Decimal(files[path].amount)
        for title, seconds in _tests(suite, place):
            tests.append(Entry(f"{path}::{title}", seconds, place, [path]))
            total += seconds
        files[path] = Entry(path, total, place, [path])
    table = report_table(files.values(), ["file"])
    table.tests = report_table(tests, ["file"])
    return table


def _tests(suite: JsonFields, place: str) -> Iterator[tuple[str, Decimal]]:
    """The title and the seconds of each test in a suite and in the suites within it."""
    for spec in records(suite, "specs"):
        title = str(spec.get("title", ""))
        yield title, _seconds(spec, place)
    for inner in records(suite, "suites"):
        inner_title = inner.get("title", "")
        for title, seconds in _tests(inner, place):
            yield f"{inner_title} {title}", seconds


def _seconds(spec: JsonFields, place: str) -> Decimal:
    """A spec has a "test" for each project, and that has a "result" for each attempt."""
    milliseconds = Decimal(0)
    for test in records(spec, "tests"):
        for result in records(test, "results"):
            duration = number_of(result, "duration", place)
            if duration >= 0:  # an attempt that never ended has -1
                milliseconds += duration
    return milliseconds / 1000
