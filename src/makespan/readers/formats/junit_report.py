"""A JUnit XML report. Each test case is a job, with its class, file and suite as details."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate
from typing import TypeAlias

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.junit import CaseOrigin, Extent, JUnitCase, read_report, seconds_in
from makespan.readers.syntax.reports import Entry, report_table
from makespan.readers.syntax.subtests import fold_subtests
from makespan.readers.table import SuiteTime, Table

_XML = re.compile(r"\s*<(?:\?xml|!--|!doctype|(?:\w+:)?testsuite)", re.IGNORECASE)
_OPENS_A_CELL = re.compile(r"(?:name|time|file)\s*=\s*.\Z")  # an attribute that is read
_LOOK_BACK = 20  # characters: room for such an attribute's name
_LONGEST_ATTRIBUTE = 16 * limits.MAX_CELL_LENGTH  # if each character is written as an entity
# Suites always take a little longer than their cases. More than both of these misleads a plan.
_HOOK_SECONDS = 1
_HOOK_SHARE = 0.1
_DETAILS = ("class", "file", "suite", "suite time")

_Cases: TypeAlias = list[tuple[JUnitCase, CaseOrigin]]


def recognises(source: Source, options: Options) -> bool:
    """Any XML is taken for a report, so that other XML gets a clear error."""
    return bool(_XML.match(source.head))


def read(source: Source, options: Options) -> Table:
    """The test cases, with the time that each suite took beyond them as `Table.suites`."""
    _require_short_attributes(source.text)
    cases, suites = read_report(source.text)
    times, notation = _times(cases, options)
    entries = []
    for (case, origin), name, time in zip(cases, _names(cases), times, strict=True):
        details = origin.classname, origin.file, origin.suite.name, origin.suite.time
        entries.append(Entry(name, time, case.line, details))

    jobs = _without_subtests(entries, cases, options)
    table = report_table(jobs.values(), _DETAILS, notation)
    if notation.unit == "seconds":
        seconds = [_seconds(str(job.amount)) for job in jobs.values()]
        table.suites = _suite_times(suites, list(jobs), seconds)
        _note_hook_time(table.suites, sum(seconds), options)
    return table


def _require_short_attributes(text: str) -> None:
    """A test's output may be of any length, but not what becomes a cell."""
    for start, _ in limits.long_runs(text, '"<', _LONGEST_ATTRIBUTE):
        if _OPENS_A_CELL.search(text, max(0, start - _LOOK_BACK), start):
            raise limits.long_cell(text, start)


def _names(cases: _Cases) -> list[str]:
    """As the report has them, but with the file or suite where a name alone tells nothing."""
    homes: dict[str, set[str]] = defaultdict(set)  # where each name without a class occurs
    for case, origin in cases:
        if not origin.classname:
            homes[case.name].add(_home(origin))
    names = []
    for position, (case, origin) in enumerate(cases, 1):
        name = case.name
        if not name.strip(": "):
            name = _with_home(f"test {position}", origin)
        elif not origin.classname and len(homes[name]) > 1:
            name = _with_home(name, origin)
        names.append(name)
    return names


def _home(origin: CaseOrigin) -> str:
    return origin.file or origin.suite.name


def _with_home(name: str, origin: CaseOrigin) -> str:
    home = _home(origin)
    return f"{home}::{name}" if home else name


def _times(cases: _Cases, options: Options) -> tuple[list[str], Notation]:
    """A case without a time was skipped, unless no case of its suite has one."""
    timed_suites = {origin.suite for case, origin in cases if case.time}
    untimed_sizes = Counter(origin.suite for _, origin in cases if origin.suite not in timed_suites)
    shares = {}
    for suite, size in untimed_sizes.items():
        if seconds := seconds_in(suite.time):
            share = f"{Decimal(seconds / size):.6f}"
            shares[suite] = share.rstrip("0").rstrip(".")
    if not timed_suites and len(shares) < len(untimed_sizes):
        options.notes.append("no test has a time, so each counts as 1")
        return ["1"] * len(cases), Notation.PLAIN

    times = []
    shared = 0
    skipped = 0
    for case, origin in cases:
        if case.time:
            times.append(case.time)
        elif origin.suite in shares:
            times.append(shares[origin.suite])
            shared += 1
        else:
            times.append("0")
            skipped += 1
    if shared:
        options.notes.append(
            f"gave {counted(shared, 'test')} with no time an equal share of the suite's time"
        )
    if skipped:
        options.notes.append(f"counted {counted(skipped, 'test')} with no time as 0")
    return times, Notation.WORDS


def _without_subtests(entries: list[Entry], cases: _Cases, options: Options) -> dict[int, Entry]:
    """The entries that are jobs, by their position among the cases."""
    if options.total_row == "keep":
        return dict(enumerate(entries))
    packages = [origin.classname for _, origin in cases]
    jobs = fold_subtests(entries, packages)
    if subtests := len(entries) - len(jobs):
        options.notes.append(
            f"counted {counted(subtests, 'subtest')} within their parents; "
            f"to count them again, use {options.hint('total_row', 'keep')}"
        )
    return jobs


def _suite_times(
    extents: list[Extent], positions: list[int], seconds: list[float]
) -> list[SuiteTime]:
    """What each suite took beyond its jobs and its inner suites, which come before it.

    `positions` has each job's place among the cases, and `seconds` its time.
    """
    before = list(accumulate(seconds, initial=0.0))
    # By depth, the extra time within the suites whose parent is still to come.
    unclaimed: dict[int, float] = defaultdict(float)
    times = []
    for extent in extents:
        first = bisect_left(positions, extent.cases.start)
        stop = bisect_left(positions, extent.cases.stop)
        in_jobs = before[stop] - before[first]
        in_inner_suites = unclaimed.pop(extent.depth + 1, 0)
        beyond = max(_seconds(extent.suite.time) - in_jobs - in_inner_suites, 0)
        unclaimed[extent.depth] += in_inner_suites + beyond
        if first < stop or seconds_in(extent.suite.time) is not None:
            times.append(SuiteTime(extent.suite.name, extent.file, range(first, stop), beyond))
    return times


def _note_hook_time(suites: Sequence[SuiteTime], in_jobs: float, options: Options) -> None:
    outside = sum(suite.beyond for suite in suites)
    if outside > max(_HOOK_SECONDS, _HOOK_SHARE * in_jobs) and not options.counts_hooks:
        options.notes.append(
            f"the suites took {Notation.WORDS.show(outside)} more than their tests, as in "
            "hooks or start-up; the plan leaves that time out, and `makespan shard` counts it"
        )


def _seconds(time: str) -> float:
    """0 for what is no time. A comma is the decimal mark where there is no point."""
    if "." not in time:
        time = time.replace(",", ".", 1)
    return seconds_in(time) or 0
