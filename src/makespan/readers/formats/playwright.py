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

# Playwright judges a test by what was expected of it. One that is "flaky" passed in a retry.
_STATUSES = {"expected": "passed", "flaky": "passed", "unexpected": "failed", "skipped": "skipped"}


def recognises(source: Source, options: Options) -> bool:
    """Whether it is JSON with Playwright's keys."""
    return has_records(source, "suites", "file", "specs")


def read(source: Source, options: Options) -> Table:
    """The files, with their tests as `Table.tests`, once for each project."""
    files: dict[str, Entry] = {}
    tests = []
    for number, item in enumerate(top_objects(source, "suites"), 1):
        suite = dict(item)
        place = f'item {number} of "suites"'
        path = text_of(suite, "file", place)
        total = Decimal(0)
        if path in files:  # a file may have several suites
            total = Decimal(files[path].amount)
        for title, spec in _specs(suite):
            for test in records(spec, "tests"):
                seconds = _seconds(test, place)
                tests.append(Entry(f"{path}::{title}", seconds, place, _details(path, spec, test)))
                total += seconds
        files[path] = Entry(path, total, place, [path])
    table = report_table(files.values(), ["file"])
    table.tests = report_table(tests, ["file", "line", "project", "status"])
    return table


def _specs(suite: JsonFields) -> Iterator[tuple[str, JsonFields]]:
    """The specs of a suite and of those within it, by title. Each has a "test" for each project."""
    for spec in records(suite, "specs"):
        yield str(spec.get("title", "")), spec
    for inner in records(suite, "suites"):
        inner_title = inner.get("title", "")
        for title, spec in _specs(inner):
            yield f"{inner_title} {title}", spec


def _details(path: str, spec: JsonFields, test: JsonFields) -> list[str]:
    line = ""
    if spec.get("file", path) == path:  # and not a helper that the file imports
        line = str(spec.get("line", ""))
    project = str(test.get("projectName", ""))
    return [path, line, project, _STATUSES.get(str(test.get("status")), "")]


def _seconds(test: JsonFields, place: str) -> Decimal:
    """A test has a "result" for each attempt."""
    milliseconds = Decimal(0)
    for result in records(test, "results"):
        duration = number_of(result, "duration", place)
        if duration >= 0:  # an attempt that never ended has -1
            milliseconds += duration
    return milliseconds / 1000
