"""Adds up the rows of the reports to a weight for each listed name.

Within a report, all rows of a name add up, repeats included. A test that is in several reports
counts once, with its mean, as those are several runs. Reports in different formats may tell of the
same run in different words, so they never add up: a name takes the most that one format gives it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from makespan.sharding.matching.listed.addresses import common_folder, folders
from makespan.sharding.matching.listed.matcher import Evidence, Match, Matcher
from makespan.sharding.timings.reports import Report
from makespan.sharding.weights import Integers, Setup, totals

UNTIMED = -1
# A report of this many rows has its root found from a sample, and is then matched by plain look-up.
_MANY_ROWS, _SAMPLE = 1000, 100
# A hook under one part in this many of its suite's time cannot sway a plan, and is shared out.
_MINOR_HOOK_DIVISOR = 20


class Weights(NamedTuple):
    """The weight of each name or `UNTIMED`, and the hooks that several names share."""

    of_names: Integers
    setups: list[Setup]


def weigh(names: list[str], reports: list[Report]) -> Weights:
    """`names` are normalised, sorted and distinct."""
    weights, setups = _weigh(dict(zip(names, range(len(names)), strict=True)), len(names), reports)
    # Some reports time files or packages, and have the tests besides for a list that names those.
    untimed = np.flatnonzero(weights == UNTIMED).tolist()
    if untimed and (finer := [tests for report in reports if (tests := report.by_test())]):
        rest = _weigh({names[n]: n for n in untimed}, len(names), finer, inside_only=True)
        weights, setups = np.maximum(weights, rest.of_names), setups + rest.setups
    return Weights(weights, setups)


def _weigh(
    numbers: dict[str, int], count: int, reports: list[Report], *, inside_only: bool = False
) -> Weights:
    reports = [_without_root(report, numbers) for report in reports]
    exact = [np.fromiter(map(numbers.get, r.names, repeat(-1)), np.int64) for r in reports]
    is_open = np.ones(count + 1, bool)  # the last stands for "no name"
    for found in exact:
        is_open[found] = False
    left = [
        (report, np.flatnonzero(found < 0).tolist(), int((found >= 0).sum()))
        for report, found in zip(reports, exact, strict=True)
    ]
    matches: list[dict[int, Match]] = [{} for _ in reports]
    if is_open.any() and any(rows for _, rows, _ in left):
        names = {n: name for name, n in numbers.items() if is_open[n]}
        matches = list(map(dict, Matcher(names, inside_only=inside_only).match(left)))
    _keep_best_evidence(matches)

    formats: dict[str, _Runs] = defaultdict(lambda: _Runs(count))
    for report, found, matched in zip(reports, exact, matches, strict=True):
        formats[report.format].add(report, found, matched)
    results = [formats[name].means() for name in sorted(formats)]
    weights = np.max([np.full(count, UNTIMED), *(result.of_names for result in results)], axis=0)
    choices = (result.setups for result in results)
    return Weights(weights, max(choices, key=lambda own: sum(s.cost for s in own), default=[]))


def _without_root(report: Report, numbers: dict[str, int]) -> Report:
    """Without the folder whose removal makes listed names of most rows. This only saves time."""
    if len(report.names) < _MANY_ROWS:
        return report
    sample = report.names[:: len(report.names) // _SAMPLE]
    roots = folders(common_folder(report.names))
    root = max(roots, key=lambda root: sum(name[len(root) :] in numbers for name in sample))
    if not root:
        return report
    details = {key: [x.removeprefix(root) for x in cells] for key, cells in report.details.items()}
    return replace(report, names=[name[len(root) :] for name in report.names], details=details)


def _keep_best_evidence(matches: list[dict[int, Match]]) -> None:
    best: dict[int, Evidence] = {}
    for names, evidence in {match[:2] for own in matches for match in own.values()}:
        for name in names:
            best[name] = min(evidence, best.get(name, evidence))
    for own in matches:
        for row, match in list(own.items()):
            names = tuple(name for name in match.names if best[name] == match.evidence)
            if not names:
                del own[row]
            elif names != match.names:
                own[row] = match._replace(names=names)


class _Runs:
    """The reports of one format: for each test, the sum of its times and the number of reports."""

    def __init__(self, count: int) -> None:
        self._exact_sums, self._exact_runs = np.zeros(count, np.int64), np.zeros(count, np.int64)
        self._sums: Counter[tuple[int, str]] = Counter()
        self._runs: Counter[tuple[int, str]] = Counter()
        self._hooks: dict[str, tuple[list[int], set[int]]] = defaultdict(lambda: ([], set()))

    def add(self, report: Report, exact: Integers, matches: dict[int, Match]) -> None:
        weights = self._with_hooks(report, exact, matches)
        names = exact[exact >= 0]
        np.add.at(self._exact_sums, names, weights[exact >= 0])
        self._exact_runs[names] += 1  # NumPy adds once for an index that repeats
        tests, weight_of = set(), weights.tolist()
        for row, match in matches.items():
            for name in match.names:
                self._sums[name, match.rest] += weight_of[row] // len(match.names)
                tests.add((name, match.rest))
        self._runs.update(tests)

    def _with_hooks(self, report: Report, exact: Integers, matches: dict[int, Match]) -> Integers:
        """The rows' weights, with the hooks that do not become setups shared out among them.

        The hook of one file or class runs wherever one of its tests does. A suite of many files is
        a whole run, and nothing tells which of them its extra time belongs to.
        """
        weights, exact_name = report.weights.copy(), exact.tolist() if report.hooks else []
        setups: dict[str, int] = Counter()
        for weight, rows in report.hooks:
            places = set(map(report.place, rows))
            if len(places) == 1:
                rows = [row for row in rows if exact_name[row] >= 0 or row in matches]
                names = set(_names_of(rows, exact_name, matches))
                if len(names) > 1 and weight * _MINOR_HOOK_DIVISOR > weights[rows].sum():
                    place = f"{places.pop()}::{report.detail('suite', rows[0])}"
                    setups[place] += weight
                    self._hooks[place][1].update(names)
                    continue
            if rows:
                weights[rows] += weight // len(rows)
                weights[rows[0]] += weight % len(rows)
        for place, weight in setups.items():
            self._hooks[place][0].append(weight)
        return weights

    def means(self) -> Weights:
        weights = self._exact_sums // self._exact_runs.clip(1)
        names = np.array([name for name, _ in self._sums], np.int64)
        means = np.array(
            [total // self._runs[test] for test, total in self._sums.items()], np.int64
        )
        weights += totals(names, means, len(weights))
        is_timed = self._exact_runs > 0
        is_timed[names] = True
        hooks = sorted((sum(c) // len(c), sorted(jobs)) for c, jobs in self._hooks.values())
        setups = [Setup(cost, np.array(jobs, np.int64)) for cost, jobs in hooks]
        return Weights(np.where(is_timed, weights, UNTIMED), setups)


def _names_of(rows: Iterable[int], exact: list[int], matches: dict[int, Match]) -> Iterable[int]:
    for row in rows:
        yield from matches[row].names if row in matches else [exact[row]]
