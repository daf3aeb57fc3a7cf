"""Adds up the matched rows of the reports in one format, to a weight for each listed name.

Within a report, all rows of a name add up, repeats included. A test that is in several reports
counts once, as those are several runs. It gets the median of the runs in which it passed, or else
of those in which it failed, or else of its skips.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from makespan.sharding.matching.listed.matcher import RowMatch
from makespan.sharding.matching.listed.measurements import (
    Measurements,
    best_medians,
    from_lists,
    joined,
    summed,
)
from makespan.sharding.timings.outcomes import RunOutcome
from makespan.sharding.timings.reports import RowPart, TimingReport
from makespan.sharding.weights import Integers, SharedSetup, totals

UNTIMED = -1  # the weight of a name that no row belongs to
NO_NAME = -1  # the exact name of a row that has none
# A hook under one part in this many of its suite's time cannot sway a plan, and is shared out.
_MINOR_HOOK_DIVISOR = 20


class NameWeights(NamedTuple):
    """The weight of each name or `UNTIMED`, its best outcome, and the hooks that names share."""

    weights: Integers
    outcomes: Integers
    setups: list[SharedSetup]


class MatchedReport(NamedTuple):
    """A report, the name that each row has exactly or `NO_NAME`, and the other rows' matches."""

    report: TimingReport
    exact_names: Integers
    matches: dict[int, RowMatch]


def median_weights(reports: list[MatchedReport], name_count: int) -> NameWeights:
    """Each name weighs the sum of its tests' medians."""
    tests = _TestNumbers(name_count, has_repeats=len(reports) > 1)
    hooks = _SharedHooks()
    runs = []
    for matched in reports:
        row_weights = matched.report.weights.copy()
        if matched.report.hooks:
            hooks.add(matched, row_weights)
        runs.append(summed(tests.measure(matched, row_weights)))
    medians = best_medians(joined(runs))

    owners = tests.names()[medians.subjects]
    weights = totals(owners, medians.weights, name_count)
    is_timed = np.zeros(name_count, bool)
    is_timed[owners] = True
    weights[~is_timed] = UNTIMED
    outcomes = np.full(name_count, max(RunOutcome))
    np.minimum.at(outcomes, owners, medians.outcomes)
    return NameWeights(weights, outcomes, hooks.setups())


class _TestNumbers:
    """Numbers the tests, so that a test is known again in another report.

    A whole name has its own number, and the tests within names follow those. With a single report
    there are no repeats to know, and every row counts for its whole name.
    """

    def __init__(self, name_count: int, *, has_repeats: bool) -> None:
        self._name_count = name_count
        self._has_repeats = has_repeats
        self._numbers: dict[tuple[int, str], int] = {}

    def names(self) -> Integers:
        """The name that each numbered test belongs to."""
        within_names = np.array([name for name, _ in self._numbers], np.int64)
        return np.concatenate([np.arange(self._name_count), within_names])

    def measure(self, matched: MatchedReport, row_weights: Integers) -> Measurements:
        """The times that a report has for the listed names."""
        # Different tests of one file or package may be in different reports, and then add up.
        parts = matched.report.parts() if self._has_repeats else None
        if parts is not None:
            return self._of_parts(matched, parts)
        outcomes = matched.report.outcomes()
        is_exact = matched.exact_names != NO_NAME
        names = matched.exact_names[is_exact]
        exact = Measurements(names, row_weights[is_exact], outcomes[is_exact])

        subjects = []
        rows = []
        for row, match in matched.matches.items():
            for name in match.names:
                subjects.append(self._number(name, match.test))
                rows.append(row)
        positions = np.array(rows, np.int64)
        sharers = np.bincount(positions)[positions]
        shares = row_weights[positions] // sharers
        others = Measurements(np.array(subjects, np.int64), shares, outcomes[positions])
        return joined([exact, others])

    def _of_parts(self, matched: MatchedReport, parts: list[list[RowPart]]) -> Measurements:
        subjects = []
        weights = []
        outcomes = []
        for row, names, test in _rows_with_names(matched):
            for name in names:
                for part in parts[row]:
                    subjects.append(self._number(name, f"{test}::{part.test}"))
                    weights.append(part.weight // len(names))
                    outcomes.append(part.outcome)
        return from_lists(subjects, weights, outcomes)

    def _number(self, name: int, test: str) -> int:
        if not self._has_repeats:
            return name
        return self._numbers.setdefault((name, test), self._name_count + len(self._numbers))


def _rows_with_names(matched: MatchedReport) -> Iterator[tuple[int, Sequence[int], str]]:
    """Each row that belongs to listed names, with those and with its test within them."""
    for row, name in enumerate(matched.exact_names.tolist()):
        if name != NO_NAME:
            yield row, [name], ""
    for row, match in matched.matches.items():
        yield row, match.names, match.test


class _SharedHooks:
    """The hooks that several listed names share. They are numbered by their place and suite."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._names: dict[int, set[int]] = defaultdict(set)
        self._runs: list[Measurements] = []

    def add(self, matched: MatchedReport, row_weights: Integers) -> None:
        """Note the hooks that become setups, and share the others out in `row_weights`.

        The hook of one file or class runs wherever one of its tests does. A suite of many files is
        a whole run, and nothing tells which of them its extra time belongs to.
        """
        report = matched.report
        exact_names = matched.exact_names.tolist()
        row_outcomes = report.outcomes()
        subjects = []
        weights = []
        outcomes = []
        for hook in report.hooks:
            place = report.place(hook.rows[0])
            if any(report.place(row) != place for row in hook.rows):
                _share_out(hook.weight, hook.rows, row_weights)
                continue
            rows, names = _listed_rows(hook.rows, exact_names, matched.matches)
            is_shared = len(names) > 1
            if not is_shared or _is_minor(hook.weight, row_weights[rows]):
                _share_out(hook.weight, rows, row_weights)
                continue
            key = f"{place}::{report.detail('suite', rows[0])}"
            number = self._numbers.setdefault(key, len(self._numbers))
            self._names[number].update(names)
            subjects.append(number)
            weights.append(hook.weight)
            outcomes.append(int(row_outcomes[rows].min()))  # it ran through if any test passed
        self._runs.append(summed(from_lists(subjects, weights, outcomes)))

    def setups(self) -> list[SharedSetup]:
        """The hooks with their median times, in an order that the order of reports cannot sway."""
        if not self._numbers:
            return []
        medians = best_medians(joined(self._runs))
        hooks = []
        for number, weight in enumerate(medians.weights.tolist()):
            hooks.append((weight, sorted(self._names[number])))
        return [SharedSetup(weight, np.array(names, np.int64)) for weight, names in sorted(hooks)]


def _listed_rows(
    rows: Sequence[int], exact_names: list[int], matches: dict[int, RowMatch]
) -> tuple[list[int], set[int]]:
    """Those of the rows that belong to a listed name, and the names that they belong to."""
    listed = []
    names: set[int] = set()
    for row in rows:
        if row in matches:
            listed.append(row)
            names.update(matches[row].names)
        elif exact_names[row] != NO_NAME:
            listed.append(row)
            names.add(exact_names[row])
    return listed, names


def _is_minor(hook_weight: int, test_weights: Integers) -> bool:
    return hook_weight * _MINOR_HOOK_DIVISOR <= int(test_weights.sum())


def _share_out(weight: int, rows: Sequence[int], row_weights: Integers) -> None:
    if rows:
        share, remainder = divmod(weight, len(rows))
        row_weights[rows] += share
        row_weights[rows[0]] += remainder
