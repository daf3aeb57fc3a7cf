"""The report of `jest --json`, which Vitest writes too. Each test file is a job.

A file's own time includes loading it and its hooks, which the times of its tests leave out.
"""

from decimal import Decimal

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
    return has_records(source, "testResults", "name", "assertionResults")


def read(source: Source, options: Options) -> Table:
    files, tests = [], []
    for number, result in enumerate(records(source.document, "testResults", required=True), 1):
        place = f'item {number} of "testResults"'
        path = text_of(result, "name", place)
        start, end = (number_of(result, key, place) for key in ("startTime", "endTime"))
        files.append(Entry(path, (end - start) / 1000, place, [path]))
        for test in records(result, "assertionResults"):
            has_run = test.get("duration") is not None
            time = number_of(test, "duration", place) / 1000 if has_run else Decimal(0)
            name = test.get("fullName") or test.get("title") or ""
            tests.append(Entry(f"{path}::{name}", time, place, [path]))
    table = report_table(files, ["file"])
    table.tests = report_table(tests, ["file"])
    return table
