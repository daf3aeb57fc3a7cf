"""The report of `jest --json`, which Vitest writes too. Each test file is a job.

A file's own time includes loading it and its hooks, which the times of its tests leave out.
"""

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

_DETAILS = ("file", "status")


def recognises(source: Source, options: Options) -> bool:
    """Whether it is JSON with Jest's keys."""
    return has_records(source, "testResults", "name", "assertionResults")


def read(source: Source, options: Options) -> Table:
    """The files, with their tests as `Table.tests`. The report's times are in milliseconds."""
    files = []
    tests = []
    for number, item in enumerate(top_objects(source, "testResults"), 1):
        result = dict(item)
        place = f'item {number} of "testResults"'
        path = text_of(result, "name", place)
        start = number_of(result, "startTime", place)
        end = number_of(result, "endTime", place)
        files.append(Entry(path, (end - start) / 1000, place, [path, _status(result)]))
        for test in records(result, "assertionResults"):
            title = test.get("fullName") or test.get("title") or ""
            details = [path, _status(test)]
            tests.append(Entry(f"{path}::{title}", _seconds(test, place), place, details))
    table = report_table(files, _DETAILS)
    table.tests = report_table(tests, _DETAILS)
    return table


def _status(record: JsonFields) -> str:
    return str(record.get("status", ""))


def _seconds(test: JsonFields, place: str) -> Decimal:
    if test.get("duration") is None:  # it did not run
        return Decimal(0)
    return number_of(test, "duration", place) / 1000
