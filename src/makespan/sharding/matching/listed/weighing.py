"""Finds what the reports measured for each listed name.

A row that has a listed name exactly is found by a look-up. Only the other rows go to the slower
`matcher`, and only with the names that no row has exactly.

Reports in different formats may tell of the same run in different words, so they never add up: a
name takes the most that one format gives it.
"""

from dataclasses import replace
from itertools import repeat

import numpy as np

from makespan.sharding.matching.listed.addresses import common_folder, folders
from makespan.sharding.matching.listed.matcher import RowMatch, UnmatchedRows, match_rows
from makespan.sharding.matching.listed.name_index import NameIndex
from makespan.sharding.matching.listed.row_totals import (
    NO_NAME,
    UNTIMED,
    MatchedReport,
    NameWeights,
    RowTotals,
)
from makespan.sharding.timings.reports import TimingReport
from makespan.sharding.weights import Integers, SharedSetup, where_true

# A report of this many rows has its root found from a sample, and is then matched by plain look-up.
_MANY_ROWS = 1000
_SAMPLE_ROWS = 100


def measured_weights(names: list[str], reports: list[TimingReport]) -> NameWeights:
    """The weights of `names`, which are normalised, sorted and distinct."""
    count = len(names)
    numbers = dict(zip(names, range(count), strict=True))
    coarse = _largest_of_formats(match_reports(numbers, count, reports), count)

    # Some reports time files or packages, and have the tests besides for a list that names those.
    untimed = where_true(coarse.weights == UNTIMED)
    if not untimed:
        return coarse
    by_test = [report.by_test() for report in reports]
    finer_reports = [report for report in by_test if report is not None]
    if not finer_reports:
        return coarse
    untimed_numbers = {names[number]: number for number in untimed}
    matched = match_reports(untimed_numbers, count, finer_reports, tests_only=True)
    fine = _largest_of_formats(matched, count)
    return NameWeights(np.maximum(coarse.weights, fine.weights), coarse.setups + fine.setups)


def match_reports(
    numbers: dict[str, int], count: int, reports: list[TimingReport], *, tests_only: bool = False
) -> list[MatchedReport]:
    """Match rows to the names in `numbers`, which may be only some of all `count` names."""
    reports = [_without_root(report, numbers) for report in reports]
    exact_names = [_exact_names(report, numbers) for report in reports]
    has_exact_row = np.zeros(count, bool)
    unmatched = []
    for report, found in zip(reports, exact_names, strict=True):
        has_exact_row[found[found != NO_NAME]] = True
        rows = where_true(found == NO_NAME)
        unmatched.append(UnmatchedRows(report, rows, exact_count=len(found) - len(rows)))

    matches: list[dict[int, RowMatch]] = [{} for _ in reports]
    has_other_rows = any(part.rows for part in unmatched)
    if has_other_rows and not has_exact_row.all():
        is_taken = has_exact_row.tolist()
        open_names = {number: name for name, number in numbers.items() if not is_taken[number]}
        matches = match_rows(NameIndex(open_names, tests_only=tests_only), unmatched)
    return [MatchedReport(*parts) for parts in zip(reports, exact_names, matches, strict=True)]


def _exact_names(report: TimingReport, numbers: dict[str, int]) -> Integers:
    found = map(numbers.get, report.names, repeat(NO_NAME))  # quicker than a comprehension
    return np.fromiter(found, np.int64)


def _without_root(report: TimingReport, numbers: dict[str, int]) -> TimingReport:
    """Without the folder whose removal makes listed names of most rows. This only saves time."""
    if len(report.names) < _MANY_ROWS:
        return report
    step = len(report.names) // _SAMPLE_ROWS
    sample = report.names[::step]

    def listed_without(root: str) -> int:
        return sum(name.removeprefix(root) in numbers for name in sample)

    root = max(folders(common_folder(report.names)), key=listed_without)
    if not root:
        return report
    names = [name.removeprefix(root) for name in report.names]
    details = {}
    for heading, cells in report.details.items():
        details[heading] = [cell.removeprefix(root) for cell in cells]
    return replace(report, names=names, details=details)


def _largest_of_formats(reports: list[MatchedReport], count: int) -> NameWeights:
    """Each name's largest weight in any format, and the setups of the format with the costliest."""
    weights = np.full(count, UNTIMED)
    setups_by_format = []
    for format_name in sorted({matched.report.format for matched in reports}):
        row_totals = RowTotals(count)
        for matched in reports:
            if matched.report.format == format_name:
                row_totals.add(matched)
        means = row_totals.means()
        weights = np.maximum(weights, means.weights)
        setups_by_format.append(means.setups)
    return NameWeights(weights, max(setups_by_format, key=_total_cost, default=[]))


def _total_cost(setups: list[SharedSetup]) -> int:
    return sum(setup.cost for setup in setups)
