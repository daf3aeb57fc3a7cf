"""Reads one report of any test runner, through the registry of formats."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from makespan.cells.parsing import BYTES, SECONDS
from makespan.model.errors import InputError
from makespan.readers.load import JobFile, load, naming
from makespan.readers.options import Options
from makespan.readers.table import SuiteTime, Table
from makespan.readers.tables.durations import read_durations
from makespan.sharding.timings.outcomes import RunOutcome, outcomes_of
from makespan.sharding.weights import PER_SECOND, Integers, microseconds

# The details that are kept, each with the headings that it may have.
_DETAILS = {
    "file": ("file",),
    "class": ("class", "classname"),
    "suite": ("suite",),
    "line": ("line", "line_number"),
    "project": ("project",),
    "status": ("status", "outcome"),
}


class Hook(NamedTuple):
    """The time that a suite took beyond its tests, which are `rows`."""

    weight: int
    rows: Sequence[int]


class RowPart(NamedTuple):
    """A test's share of the row of its file or package. The part with no `test` is the rest."""

    test: str
    weight: int
    outcome: int


@dataclass
class TimingReport:
    """The rows of one report.

    Attributes:
        format: The name of the report's format.
        names: The name of each row, normalised.
        weights: The microseconds of each row, or its bytes.
        details: Each row's "file", "class", "status" and so on, as far as the report has them.
        hooks: What suites took beyond their rows.
        in_bytes: Whether the weights are sizes.
        tests: Where the rows are files or packages, the tests in them.
    """

    format: str
    names: list[str]
    weights: Integers
    details: dict[str, list[str]]
    hooks: list[Hook] = field(default_factory=list)
    in_bytes: bool = False
    tests: Table | None = None

    def detail(self, heading: str, row: int) -> str:
        """A row's "file", "class" or other detail, which is empty if it is not known."""
        if heading not in self.details:
            return ""
        return self.details[heading][row]

    def place(self, row: int) -> str:
        """The file, or else the class or package, of a row."""
        known = self.detail("file", row) or self.detail("class", row)
        if known:
            return known
        place, _, _ = self.names[row].partition("::")
        return place

    def outcomes(self) -> Integers:
        """The `RunOutcome` of each row."""
        if "status" not in self.details:
            return np.zeros(len(self.names), np.int64)
        return outcomes_of(self.details["status"])

    def parts(self) -> list[list[RowPart]] | None:
        """For each row, the parts that add up to it, if the report has the rows' tests besides."""
        if self.tests is None:
            return None
        tests_by_place = defaultdict(list)
        finer = self.by_test()
        if finer is not None:
            outcomes = finer.outcomes().tolist()
            for row, weight in enumerate(finer.weights.tolist()):
                place, _, title = finer.names[row].partition("::")
                test = f"{finer.detail('project', row)}::{title}"
                tests_by_place[place].append(RowPart(test, weight, outcomes[row]))
        rows = zip(self.names, self.weights.tolist(), self.outcomes().tolist(), strict=True)
        return [_parts(weight, outcome, tests_by_place[name]) for name, weight, outcome in rows]

    def by_test(self) -> "TimingReport | None":
        """The same report with a row for each test, if it has those besides.

        What a file or package took beyond its tests becomes a hook.
        """
        if not self.tests:
            return None
        seconds = read_durations(self.tests, 1, Options()).values
        finer = _from_table(self.tests, self.tests.columns[0], microseconds(seconds))
        finer.format = self.format
        rows_by_place = defaultdict(list)
        for row, name in enumerate(finer.names):
            place, _, _ = name.partition("::")
            rows_by_place[place].append(row)
        for place, weight in zip(self.names, self.weights.tolist(), strict=True):
            rows = rows_by_place[place]
            beyond = weight - int(finer.weights[rows].sum())
            if rows and beyond > 0:
                finer.hooks.append(Hook(beyond, rows))
        return finer


def _parts(weight: int, outcome: int, tests: list[RowPart]) -> list[RowPart]:
    """Tests that ran side by side took longer than their row, and are scaled down to it."""
    total = sum(test.weight for test in tests)
    if total > weight:
        tests = [test._replace(weight=test.weight * weight // total) for test in tests]
        total = sum(test.weight for test in tests)
    if tests and all(test.outcome == RunOutcome.SKIPPED for test in tests):
        outcome = RunOutcome.SKIPPED  # so its hooks did not run
    return [*tests, RowPart("", weight - total, outcome)]


def normalised(names: Iterable[str]) -> list[str]:
    """The names with forward slashes, and without a leading `./`."""
    names = list(names)
    text = "".join(names)
    if "\\" not in text and "./" not in text:  # the usual case, and quicker than a pass
        return names
    return [name.replace("\\", "/").removeprefix("./") for name in names]


def read_report(path: str, options: Options) -> TimingReport:
    """Read a file in any format that `makespan solve` reads. Remarks go to `options.notes`."""
    if path == "-":  # standard input holds the names, so this is a file
        path = os.path.join(".", path)
    jobs = load(path, options)
    if jobs.names is None and len(jobs.durations):
        with naming(jobs.source):
            raise InputError("it has durations, but no names for them")
    if jobs.choice:
        options.notes.append(jobs.choice)
    weights, in_bytes = _weights(jobs)
    report = _from_table(jobs.table, jobs.names or [], weights)
    report.in_bytes = in_bytes
    for suite in jobs.table.suites:
        if suite.rows and suite.beyond:
            report.hooks.append(Hook(int(microseconds(suite.beyond)), suite.rows))
    empty_suites = [suite for suite in jobs.table.suites if not suite.rows]
    if empty_suites:
        _add_as_rows(report, empty_suites)
    return report


def _weights(jobs: JobFile) -> tuple[Integers, bool]:
    """The weights, and whether they are sizes. A byte then weighs what a microsecond does."""
    values = np.asarray(jobs.durations, np.float64)
    unit = jobs.bare_unit or ""
    if unit in SECONDS:
        return microseconds(values * float(SECONDS[unit])), False
    if unit in BYTES or jobs.notation.unit == "bytes":
        seconds_per_unit = float(BYTES.get(unit, 1)) / PER_SECOND
        return microseconds(values * seconds_per_unit), True
    return microseconds(values), False


def _from_table(table: Table, names: Sequence[str], weights: Integers) -> TimingReport:
    headings = [heading.lower() for heading in table.headings or ()]
    columns = dict(zip(headings, table.columns, strict=False))
    columns.update(table.details)
    details = {}
    for detail, own_headings in _DETAILS.items():
        for heading in own_headings:
            if detail not in details and any(columns.get(heading, ())):
                details[detail] = normalised(columns[heading])
    return TimingReport(table.format, normalised(names), weights, details, tests=table.tests)


def _add_as_rows(report: TimingReport, suites: list[SuiteTime]) -> None:
    """A suite without tests still says what its file costs, so it becomes a row."""
    for heading in {"file", *report.details}:
        new_cells = [""] * len(suites)
        if heading == "file":
            new_cells = normalised(suite.file for suite in suites)
        old_cells = report.details.get(heading, [""] * len(report.names))
        report.details[heading] = old_cells + new_cells
    report.names += normalised(f"{suite.file or suite.name}::" for suite in suites)
    new_weights = microseconds([suite.beyond for suite in suites])
    report.weights = np.append(report.weights, new_weights)
