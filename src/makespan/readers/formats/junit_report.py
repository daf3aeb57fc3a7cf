"""A JUnit XML report. Each test case is a job, with its class, file and suite as details."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.junit import CaseOrigin, Extent, JUnitCase, read_report, seconds_in
from makespan.readers.syntax.reports import Entry, report_table
from makespan.readers.table import SuiteTime, Table
from makespan.readers.tables.nesting import fold_subtests

_XML = re.compile(r"\s*<(?:\?xml|!--|!doctype|(?:\w+:)?testsuite)", re.IGNORECASE)
_READ_ATTRIBUTE = re.compile(r"(?:name|time|file)\s*=\s*.\Z")
# Suites always take a little longer than their cases. More than both of these misleads a plan.
_HOOK_SECONDS, _HOOK_SHARE = 1, 0.1


def recognises(source: Source, options: Options) -> bool:
    return bool(_XML.match(source.head))


def read(source: Source, options: Options) -> Table:
    text = source.text
    for start, _ in limits.long_runs(text, '"<', 16 * limits.MAX_CELL_LENGTH):  # with entities
        if _READ_ATTRIBUTE.search(text, max(0, start - 20), start):
            raise limits.long_cell(text, start)
    cases, suites = read_report(text)
    times, notation = _times(cases, options)
    # The last detail, which has no heading, is the position by which a suite finds its cases.
    rows = zip(cases, _names(cases), times, map(str, range(len(cases))), strict=True)
    entries = [
        Entry(name, time, case.line, (origin.classname, origin.file, *origin.suite[:2], position))
        for (case, origin), name, time, position in rows
    ]
    jobs = entries if options.total_row == "keep" else fold_subtests(entries)
    if subtests := len(entries) - len(jobs):
        options.notes.append(
            f"counted {counted(subtests, 'subtest')} within their parents; "
            f"to count them again, use {options.hint('total_row', 'keep')}"
        )
    table = report_table(jobs, ("class", "file", "suite", "suite time"), notation)
    if notation.unit:
        sums = list(accumulate((_seconds(str(job.amount)) for job in jobs), initial=0.0))
        table.suites = list(_suite_times(suites, [int(job.details[-1]) for job in jobs], sums))
        outside = sum(suite.beyond for suite in table.suites)
        if outside > max(_HOOK_SECONDS, _HOOK_SHARE * sums[-1]) and not options.counts_hooks:
            options.notes.append(
                f"the suites took {Notation.WORDS.show(outside)} more than their tests, as in "
                "hooks or start-up; the plan leaves that time out, and `makespan shard` counts it"
            )
    return table


def _names(cases: list[tuple[JUnitCase, CaseOrigin]]) -> list[str]:
    """As the report has them, but with the file or suite where a name alone tells nothing."""
    suites: dict[str, set[str]] = defaultdict(set)
    for case, origin in cases:
        if not origin.classname:
            suites[case.name].add(origin.file or origin.suite.name)
    names = []
    for position, (case, origin) in enumerate(cases, 1):
        name, is_blank = case.name, not case.name.strip(": ")
        if is_blank or (not origin.classname and len(suites[name]) > 1):
            parts = origin.file or origin.suite.name, f"test {position}" if is_blank else name
            name = "::".join(filter(None, parts))
        names.append(name)
    return names


def _times(
    cases: list[tuple[JUnitCase, CaseOrigin]], options: Options
) -> tuple[list[str], Notation]:
    """A case without a time was skipped, unless no case of its suite has one."""
    timed = {origin.suite for case, origin in cases if case.time}
    sizes = Counter(origin.suite for _, origin in cases if origin.suite not in timed)
    shares = {
        suite: f"{Decimal(time / size):.6f}".rstrip("0").rstrip(".")
        for suite, size in sizes.items()
        if (time := seconds_in(suite.time))
    }
    if cases and not timed and len(shares) < len(sizes):
        options.notes.append("no test has a time, so each counts as 1")
        return ["1"] * len(cases), Notation.PLAIN
    if shared := sum(sizes[suite] for suite in shares):
        options.notes.append(
            f"gave {counted(shared, 'test')} with no time an equal share of the suite's time"
        )
    if missing := sum(not case.time for case, _ in cases) - shared:
        options.notes.append(f"counted {counted(missing, 'test')} with no time as 0")
    return [case.time or shares.get(origin.suite, "0") for case, origin in cases], Notation.WORDS


def _suite_times(
    suites: list[Extent], positions: list[int], sums: list[float]
) -> Iterator[SuiteTime]:
    """`positions` has each job's place among the cases, and `sums` the seconds of those before."""
    # By depth, the extra time of the suites that have just been closed.
    inner: dict[int, float] = defaultdict(float)
    for suite, file, cases, depth in suites:
        rows = range(bisect_left(positions, cases.start), bisect_left(positions, cases.stop))
        held = inner.pop(depth + 1, 0)
        beyond = max(_seconds(suite.time) - (sums[rows.stop] - sums[rows.start]) - held, 0)
        inner[depth] += held + beyond
        if rows or seconds_in(suite.time) is not None:
            yield SuiteTime(suite.name, file, rows, beyond)


def _seconds(time: str) -> float:
    return seconds_in(time.replace(",", ".", "." not in time)) or 0
