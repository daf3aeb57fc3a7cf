"""A JUnit XML report. Each test case is a job, with its class, file and more as details."""

import math
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import accumulate, compress

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.junit import Extent, JUnitCases, read_report, seconds_in
from makespan.readers.syntax.reports import Entry, amount_cell
from makespan.readers.syntax.subtests import fold_subtests, may_have_subtests
from makespan.readers.table import Roles, SuiteTime, Table

_XML = re.compile(r"\s*<(?:\?xml|!--|!doctype|(?:\w+:)?testsuite)", re.IGNORECASE)
_OPENS_A_CELL = re.compile(r"(?:name|time|file)\s*=\s*.\Z")  # an attribute that is read
_LOOK_BACK = 20  # characters: room for such an attribute's name
_LONGEST_ATTRIBUTE = 16 * limits.MAX_CELL_LENGTH  # if each character is written as an entity
# Suites always take a little longer than their cases. More than both of these misleads a plan.
_HOOK_SECONDS = 1
_HOOK_SHARE = 0.1


def recognises(source: Source, options: Options) -> bool:
    """Any XML is taken for a report, so that other XML gets a clear error."""
    return bool(_XML.match(source.head))


def read(source: Source, options: Options) -> Table:
    """The test cases, with the time that each suite took beyond them as `Table.suites`."""
    _require_short_attributes(source.text)
    cases, suites = read_report(source.text)
    times, notation = _times(cases, options)
    table = _table(cases, times, notation)
    positions = _drop_subtests(table, cases, options)
    if notation.unit == "seconds" and any(extent.suite.time for extent in suites):
        seconds = _all_seconds(table.columns[1])
        table.suites = _suite_times(suites, positions, seconds)
        _note_hook_time(table.suites, sum(seconds), options)
    return table


def _table(cases: JUnitCases, times: list[str], notation: Notation) -> Table:
    limits.require_shape(len(times), 2)
    lines = cases.lines
    details: dict[str, Sequence[str]] = {
        "class": cases.classnames,
        "file": cases.files,
        "suite": [suite.name for suite in cases.suites],
        "suite time": [suite.time for suite in cases.suites],
        "status": cases.statuses,
    }
    return Table(
        columns=[_names(cases), times],
        place=lambda row: f"line {lines[row]}",
        headings=["name", "time"],
        roles=Roles(names=0, durations=1),
        notation=notation,
        may_have_totals=False,
        details=details,
    )


def _require_short_attributes(text: str) -> None:
    """A test's output may be of any length, but not what becomes a cell."""
    for start, _ in limits.long_runs(text, '"<', _LONGEST_ATTRIBUTE):
        if _OPENS_A_CELL.search(text, max(0, start - _LOOK_BACK), start):
            raise limits.long_cell(text, start)


def _names(cases: JUnitCases) -> list[str]:
    """As the report has them, but with the file or suite where a name alone tells nothing."""
    is_blank = [not name.strip(": ") for name in cases.names]
    if all(cases.classnames) and not any(is_blank):
        return cases.names
    homes = [file or suite.name for file, suite in zip(cases.files, cases.suites, strict=True)]
    first_homes: dict[str, str] = {}
    ambiguous = set()  # the names without a class that occur in several homes
    for name, classname, home in zip(cases.names, cases.classnames, homes, strict=True):
        if not classname and first_homes.setdefault(name, home) != home:
            ambiguous.add(name)

    names = []
    for row, name in enumerate(cases.names):
        if is_blank[row]:
            name = _with_home(f"test {row + 1}", homes[row])
        elif name in ambiguous and not cases.classnames[row]:
            name = _with_home(name, homes[row])
        names.append(name)
    return names


def _with_home(name: str, home: str) -> str:
    return f"{home}::{name}" if home else name


def _times(cases: JUnitCases, options: Options) -> tuple[list[str], Notation]:
    """A case without a time gets the status "skipped", unless no case of its suite has one."""
    if all(cases.times):
        return cases.times, Notation.WORDS
    timed_suites = set(compress(cases.suites, cases.times))
    untimed_sizes = Counter(suite for suite in cases.suites if suite not in timed_suites)
    shares = {}
    for suite, size in untimed_sizes.items():
        if seconds := seconds_in(suite.time):
            share = f"{Decimal(seconds / size):.6f}"
            shares[suite] = share.rstrip("0").rstrip(".")
    if not timed_suites and len(shares) < len(untimed_sizes):
        options.notes.append("no test has a time, so each counts as 1")
        return ["1"] * len(cases.times), Notation.PLAIN

    times = []
    shared = 0
    skipped = 0
    for row, (time, suite) in enumerate(zip(cases.times, cases.suites, strict=True)):
        if time:
            times.append(time)
        elif suite in shares:
            times.append(shares[suite])
            shared += 1
        else:
            times.append("0")
            cases.statuses[row] = "skipped"
            skipped += 1
    if shared:
        options.notes.append(
            f"gave {counted(shared, 'test')} with no time an equal share of the suite's time"
        )
    if skipped:
        options.notes.append(f"counted {counted(skipped, 'test')} with no time as 0")
    return times, Notation.WORDS


def _drop_subtests(table: Table, cases: JUnitCases, options: Options) -> Sequence[int]:
    """Leave only the jobs in the table, and return their positions among the cases."""
    names, times = table.columns
    if options.total_row == "keep" or not may_have_subtests(names):
        return range(len(names))
    entries = list(map(Entry, names, times, cases.lines))
    jobs = fold_subtests(entries, cases.classnames)
    table.keep(list(jobs))
    table.columns[1] = [amount_cell(job.amount) for job in jobs.values()]
    if subtests := len(entries) - len(jobs):
        options.notes.append(
            f"counted {counted(subtests, 'subtest')} within their parents; "
            f"to count them again, use {options.hint('total_row', 'keep')}"
        )
    return list(jobs)


def _suite_times(
    extents: list[Extent], positions: Sequence[int], seconds: list[float]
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


def _all_seconds(times: Sequence[str]) -> list[float]:
    """As `_seconds` for each, but quicker where all are plain numbers."""
    with suppress(ValueError):
        seconds = list(map(float, times))
        if min(seconds, default=0) >= 0 and math.isfinite(sum(seconds)):
            return seconds
    return list(map(_seconds, times))


def _seconds(time: str) -> float:
    """0 for what is no time. A comma is the decimal mark where there is no point."""
    if "." not in time:
        time = time.replace(",", ".", 1)
    return seconds_in(time) or 0
