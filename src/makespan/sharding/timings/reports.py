"""Finds the files of timings, and reads each through the registry of formats."""

import glob
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from makespan.cells.parsing import BYTES, SECONDS
from makespan.model.errors import InputError
from makespan.readers.load import JobFile, load, naming, source_name
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.durations import read_durations
from makespan.sharding.matching.listed.addresses import Address, address, normalised, split_test
from makespan.sharding.weights import PER_SECOND, Integers, microseconds


class Hook(NamedTuple):
    """The time that a suite took beyond its tests, which are `rows`."""

    weight: int
    rows: Sequence[int]


@dataclass
class Report:
    """The rows of one file. Names are normalised, and a detail that is not known is empty."""

    format: str
    names: list[str]
    weights: Integers  # microseconds, or bytes
    details: dict[str, list[str]]  # each row's "file", "class" and "suite"
    hooks: list[Hook] = field(default_factory=list)
    in_bytes: bool = False
    tests: Table | None = None  # where the rows are files or packages

    def detail(self, heading: str, row: int) -> str:
        return self.details[heading][row] if heading in self.details else ""

    def place(self, row: int) -> str:
        """The file, or else the class or package, of a row."""
        known = self.detail("file", row) or self.detail("class", row)
        return known or self.names[row].partition("::")[0]

    def addresses(self, row: int) -> tuple[Address | None, ...]:
        """Where a row is by its file, by its own name, and by its suite's name."""
        name, file, suite = self.names[row], self.detail("file", row), self.detail("suite", row)
        owner = self.detail("class", row)
        if owner and name.startswith(owner + "::"):
            place, test = owner, name[len(owner) + 2 :]
        else:
            place, test = split_test(name)
        inner = test if place in (file, suite, owner) else name
        return (
            address(file, inner, is_file=True) if file else None,
            address(place, test),
            address(suite, inner) if suite else None,
        )

    def by_test(self) -> "Report | None":
        """The same report with a row for each test, if it has those besides."""
        if not self.tests or not len(self.tests):
            return None
        seconds = read_durations(self.tests, 1, Options()).values
        report = _report(self.tests, self.tests.columns[0], microseconds(seconds))
        report.format = self.format
        rows = defaultdict(list)
        for row, name in enumerate(report.names):
            rows[name.partition("::")[0]].append(row)
        for name, weight in zip(self.names, self.weights.tolist(), strict=True):
            if rows[name] and (beyond := weight - int(report.weights[rows[name]].sum())) > 0:
                report.hooks.append(Hook(beyond, rows[name]))
        return report


def read_reports(paths: Iterable[str], options: Options) -> list[Report]:
    """Every file that `paths` name, hold or match, once. Remarks go to `options.notes`.

    Folders of reports hold logs and screenshots too, so only a file that is named must be readable.
    """
    files: dict[str, tuple[bool, str]] = {}
    for path in sorted(paths):
        found = sorted(_files(path))
        if not found:
            options.notes.append(f"there are no timings at {source_name(path)}")
        for file in found:
            real = os.path.realpath(file)
            files[real] = max(files.get(real, (False, "")), (file == path, file))
    reports, skipped = [], []
    remarks: dict[str, list[str]] = defaultdict(list)
    for is_named, file in files.values():
        own = replace(options, counts_hooks=True)
        try:
            reports.append(read_report(file, own))
        except InputError as error:
            if is_named:
                raise
            skipped.append(str(error))
        else:
            for remark in own.notes:
                remarks[remark].append(source_name(file))
    for remark, (first, *others) in remarks.items():
        options.notes.append(f"{first}{f' and {len(others)} more' * bool(others)}: {remark}")
    if skipped:
        more = f" and {len(skipped) - 1} more, the first being" * (len(skipped) > 1)
        options.notes.append(f"left out a file that cannot be read as timings{more}: {skipped[0]}")
    return [report for report in reports if report.names]


def _files(path: str) -> Iterator[str]:
    for found in [path] if os.path.exists(path) else _matches(path):
        if os.path.isdir(found):
            inside = (os.path.join(top, name) for top, _, names in os.walk(found) for name in names)
            yield from filter(os.path.isfile, inside)
        elif found == path or os.path.isfile(found):
            yield found


def _matches(pattern: str) -> list[str]:
    return glob.glob(pattern, recursive=True, include_hidden=True)


def read_report(path: str, options: Options) -> Report:
    jobs = load(os.path.join(".", path) if path == "-" else path, options)
    if jobs.names is None and len(jobs.durations):
        with naming(jobs.source):
            raise InputError("it has durations, but no names for them")
    if jobs.choice:
        options.notes.append(jobs.choice)
    seconds, in_bytes = _in_seconds(jobs)
    report = _report(jobs.table, jobs.names or [], microseconds(seconds))
    report.in_bytes = in_bytes
    _add_suites(report, jobs.table)
    return report


def _in_seconds(jobs: JobFile) -> tuple[np.ndarray, bool]:
    """The durations, and whether they are sizes. A byte then weighs what a microsecond does."""
    values, unit = np.asarray(jobs.durations, np.float64), jobs.bare_unit or ""
    if unit in SECONDS:
        return values * float(SECONDS[unit]), False
    if unit in BYTES or jobs.notation.unit == "bytes":
        return values * (float(BYTES.get(unit, 1)) / PER_SECOND), True
    return values, False


def _report(table: Table, names: Sequence[str], weights: Integers) -> Report:
    headings = (heading.lower() for heading in table.headings or ())
    columns = dict(zip(headings, table.columns, strict=False)) | table.details
    columns.setdefault("class", columns.get("classname", ()))
    details = {
        key: normalised(columns[key]) for key in ("file", "class", "suite") if columns.get(key)
    }
    return Report(table.format, normalised(names), weights, details, tests=table.tests)


def _add_suites(report: Report, table: Table) -> None:
    """A suite with tests may have a hook. One without any is a row, as it says what it costs."""
    alone = []
    for suite in table.suites:
        if suite.rows and suite.beyond:
            report.hooks.append(Hook(int(microseconds(suite.beyond)), suite.rows))
        elif not suite.rows:
            alone.append(suite)
    if alone:
        blank = [""] * len(report.names)
        report.names += normalised(f"{suite.file or suite.name}::" for suite in alone)
        report.weights = np.append(report.weights, microseconds([s.beyond for s in alone]))
        for key in ("file", "class", "suite"):
            cells = normalised(suite.file if key == "file" else "" for suite in alone)
            report.details[key] = report.details.get(key, blank) + cells
