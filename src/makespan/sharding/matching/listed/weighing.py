"""Finds what the reports measured for each listed name.

Most rows are matched by `look_ups`. Only the other rows go to the slower `matcher`, and only with
the names that no look-up has found.

Reports in different formats may tell of the same run in different words, so they never add up: a
name takes the most that one format gives it. A format in which it never passed counts last.
"""

import numpy as np

from makespan.sharding.matching.listed.look_ups import exact_names, matches_by_file, without_root
from makespan.sharding.matching.listed.matcher import UnmatchedRows, match_rows
from makespan.sharding.matching.listed.name_index import NameIndex
from makespan.sharding.matching.listed.row_totals import (
    NO_NAME,
    UNTIMED,
    MatchedReport,
    NameWeights,
    median_weights,
)
from makespan.sharding.timings.outcomes import RunOutcome
from makespan.sharding.timings.reports import TimingReport
from makespan.sharding.weights import SharedSetup, where_true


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
    weights = np.maximum(coarse.weights, fine.weights)
    outcomes = np.minimum(coarse.outcomes, fine.outcomes)
    return NameWeights(weights, outcomes, coarse.setups + fine.setups)


def match_reports(
    numbers: dict[str, int], count: int, reports: list[TimingReport], *, tests_only: bool = False
) -> list[MatchedReport]:
    """Match rows to the names in `numbers`, which may be only some of all `count` names."""
    reports = [without_root(report, numbers) for report in reports]
    by_file = None if tests_only else matches_by_file(reports, numbers)
    if by_file is None:
        matched = [MatchedReport(report, exact_names(report, numbers), {}) for report in reports]
    else:
        matched = []
        for report, matches in zip(reports, by_file, strict=True):
            matched.append(MatchedReport(report, np.full(len(report.names), NO_NAME), matches))

    is_taken = np.zeros(count, bool)
    unmatched = []
    for report, exact, matches in matched:
        is_taken[exact[exact != NO_NAME]] = True
        is_taken[[match.names[0] for match in matches.values()]] = True
        rows = [row for row in where_true(exact == NO_NAME) if row not in matches]
        unmatched.append(UnmatchedRows(report, rows, exact_count=len(exact) - len(rows)))

    has_other_rows = any(part.rows for part in unmatched)
    if has_other_rows and not is_taken.all():
        taken = is_taken.tolist()
        open_names = {number: name for name, number in numbers.items() if not taken[number]}
        further = match_rows(NameIndex(open_names, tests_only=tests_only), unmatched)
        for part, matches in zip(matched, further, strict=True):
            part.matches.update(matches)
    return matched


def _largest_of_formats(reports: list[MatchedReport], count: int) -> NameWeights:
    """Each name's largest weight in any format, and the setups of the format with the costliest."""
    by_format = []
    for format_name in sorted({matched.report.format for matched in reports}):
        own_reports = [matched for matched in reports if matched.report.format == format_name]
        by_format.append(median_weights(own_reports, count))

    outcomes = np.full(count, max(RunOutcome))
    for measured in by_format:
        outcomes = np.minimum(outcomes, measured.outcomes)
    weights = np.full(count, UNTIMED)
    for measured in by_format:
        counts = measured.outcomes == outcomes
        weights[counts] = np.maximum(weights, measured.weights)[counts]
    setups = max((measured.setups for measured in by_format), key=_total_cost, default=[])
    return NameWeights(weights, outcomes, setups)


def _total_cost(setups: list[SharedSetup]) -> int:
    return sum(setup.cost for setup in setups)
