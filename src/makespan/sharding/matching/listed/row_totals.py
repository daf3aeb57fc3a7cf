"""Adds up the matched rows of the reports in one format, to a weight for each listed name.

Within a report, all rows of a name add up, repeats included. A test that is in several reports
counts once, with its mean, as those are several runs.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from makespan.sharding.matching.listed.matcher import RowMatch
from makespan.sharding.timings.reports import TimingReport
from makespan.sharding.weights import Integers, SharedSetup, totals

UNTIMED = -1  # the weight of a name that no row belongs to
NO_NAME = -1  # the exact name of a row that has none
# A hook under one part in this many of its suite's time cannot sway a plan, and is shared out.
_MINOR_HOOK_DIVISOR = 20


class NameWeights(NamedTuple):
    """The weight of each name or `UNTIMED`, and the hooks that several names share."""

    weights: Integers
    setups: list[SharedSetup]


class MatchedReport(NamedTuple):
    """A report, the name that each row has exactly or `NO_NAME`, and the other rows' matches."""

    report: TimingReport
    exact_names: Integers
    matches: dict[int, RowMatch]


class RowTotals:
    """For each test and hook, the sum of its times and the number of reports that have it."""

    def __init__(self, name_count: int) -> None:
        # A row with an exact name is a whole name's time. These are most rows, so NumPy adds them.
        self._exact_sums = np.zeros(name_count, np.int64)
        self._exact_runs = np.zeros(name_count, np.int64)
        # The other rows go by their name's number and their test within it.
        self._test_sums: Counter[tuple[int, str]] = Counter()
        self._test_runs: Counter[tuple[int, str]] = Counter()
        # Hooks go by their place and suite.
        self._hook_times: dict[str, list[int]] = defaultdict(list)
        self._hook_names: dict[str, set[int]] = defaultdict(set)

    def add(self, matched: MatchedReport) -> None:
        """Count one more report."""
        row_weights = matched.report.weights.copy()
        if matched.report.hooks:
            self._add_hooks(matched, row_weights)

        is_exact = matched.exact_names != NO_NAME
        names = matched.exact_names[is_exact]
        np.add.at(self._exact_sums, names, row_weights[is_exact])
        self._exact_runs[names] += 1  # NumPy adds once for an index that repeats

        weight_of_row = row_weights.tolist()
        tests = set()
        for row, match in matched.matches.items():
            share = weight_of_row[row] // len(match.names)
            for name in match.names:
                self._test_sums[name, match.test] += share
                tests.add((name, match.test))
        self._test_runs.update(tests)

    def _add_hooks(self, matched: MatchedReport, row_weights: Integers) -> None:
        """Note the hooks that become setups, and share the others out in `row_weights`.

        The hook of one file or class runs wherever one of its tests does. A suite of many files is
        a whole run, and nothing tells which of them its extra time belongs to.
        """
        report = matched.report
        exact_names = matched.exact_names.tolist()
        setup_times: Counter[str] = Counter()
        for hook in report.hooks:
            places = {report.place(row) for row in hook.rows}
            if len(places) != 1:
                _share_out(hook.weight, hook.rows, row_weights)
                continue
            rows, names = _listed_rows(hook.rows, exact_names, matched.matches)
            is_shared = len(names) > 1
            if is_shared and not _is_minor(hook.weight, row_weights[rows]):
                suite = report.detail("suite", rows[0])
                key = f"{places.pop()}::{suite}"
                setup_times[key] += hook.weight
                self._hook_names[key].update(names)
            else:
                _share_out(hook.weight, rows, row_weights)
        for key, time in setup_times.items():
            self._hook_times[key].append(time)

    def means(self) -> NameWeights:
        """Each name weighs the sum of its tests' means."""
        test_names = []
        test_means = []
        for (name, test), total in self._test_sums.items():
            test_names.append(name)
            test_means.append(total // self._test_runs[name, test])
        owners = np.array(test_names, np.int64)

        weights = self._exact_sums // self._exact_runs.clip(1)
        weights += totals(owners, np.array(test_means, np.int64), len(weights))
        is_timed = self._exact_runs > 0
        is_timed[owners] = True
        weights[~is_timed] = UNTIMED
        return NameWeights(weights, self._setups())

    def _setups(self) -> list[SharedSetup]:
        """The hooks with their mean times, in an order that the order of reports cannot sway."""
        hooks = []
        for key, times in self._hook_times.items():
            mean = sum(times) // len(times)
            hooks.append((mean, sorted(self._hook_names[key])))
        return [SharedSetup(mean, np.array(names, np.int64)) for mean, names in sorted(hooks)]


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
