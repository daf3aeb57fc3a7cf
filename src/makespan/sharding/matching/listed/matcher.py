"""Chooses, among the listed names that a row of a report fits, those that it belongs to.

A row belongs to the name with the best evidence, and among those to the innermost.

The root of a fit tells a report from another checkout from a stale row. Where `/ci/shop/` explains
the other rows, `/ci/shop/old/a.js` is a file that is gone, and not the listed `a.js` under a longer
root. So each root gets a *vote* for each name that it explains, and a root is *unusual* if a
shorter one has as many votes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from makespan.sharding.matching.listed.addresses import Address, row_addresses
from makespan.sharding.matching.listed.name_index import Evidence, NameIndex, Root
from makespan.sharding.timings.reports import TimingReport

_SOURCES = ("file", "name", "suite", "line")  # of the addresses in `RowAddresses`


class UnmatchedRows(NamedTuple):
    """The rows of a report that have no listed name exactly, and how many others do."""

    report: TimingReport
    rows: list[int]
    exact_count: int


class RowMatch(NamedTuple):
    """The names that a row fits equally well, and what tells it from other rows of those names."""

    names: tuple[int, ...]
    evidence: Evidence
    test: str


@dataclass(slots=True)  # quicker to make than a NamedTuple, and there are several for each row
class _Location:
    """One of a row's addresses, with its stem."""

    whole: Address
    stem: Address
    source: str  # the row's "file", "name", "suite" or "line"


@dataclass(slots=True)
class _BestFit:
    """The names that an address fits best, and where in it they end."""

    names: tuple[int, ...]
    evidence: Evidence
    end: int


def match_rows(index: NameIndex, unmatched: list[UnmatchedRows]) -> list[dict[int, RowMatch]]:
    """For each report, the match of each row that has one."""
    locations = [_locate(index, part) for part in unmatched]
    explained = [_names_by_root(index, by_row.values()) for by_row in locations]
    explained_anywhere: dict[Root, set[int]] = defaultdict(set)
    for names_by_root in explained:
        for root, names in names_by_root.items():
            explained_anywhere[root] |= names
    all_votes = _votes(explained_anywhere, sum(part.exact_count for part in unmatched))

    matches = []
    for part, by_row, names_by_root in zip(unmatched, locations, explained, strict=True):
        votes = _votes(names_by_root, part.exact_count)
        matches.append(_ReportMatcher(index, part.report, votes, all_votes).match(by_row))
    _keep_best_evidence(matches)
    return matches


def _locate(index: NameIndex, unmatched: UnmatchedRows) -> dict[int, list[_Location]]:
    locations = {}
    for row in unmatched.rows:
        addresses = row_addresses(unmatched.report, row)
        own = []
        for whole, source in zip(addresses, _SOURCES, strict=True):
            if whole is not None:
                own.append(_Location(whole, index.stem(whole), source))
        locations[row] = own
    return locations


def _names_by_root(index: NameIndex, rows: Iterable[list[_Location]]) -> dict[Root, set[int]]:
    """The names that each root explains."""
    stems = {location.stem for locations in rows for location in locations}
    names = defaultdict(set)
    for stem in stems:
        for fit in index.fits(stem):
            if fit.evidence is not Evidence.TEST_ALONE:
                names[fit.root].add(fit.name)
    return names


def _votes(names_by_root: Mapping[Root, set[int]], exact_count: int) -> Counter[Root]:
    """An exact match is a vote for the empty root."""
    votes = Counter({root: len(names) for root, names in names_by_root.items()})
    votes[Root()] += exact_count
    return votes


class _ReportMatcher:
    """Matches the rows of one report, given the votes in that report and in all reports."""

    def __init__(
        self, index: NameIndex, report: TimingReport, votes: Counter[Root], all_votes: Counter[Root]
    ) -> None:
        self._index = index
        self._report = report
        self._votes = votes
        self._all_votes = all_votes
        self._is_unusual = cache(self._check_if_unusual)
        self._best_fit = cache(self._find_best_fit)

    def match(self, locations_by_row: dict[int, list[_Location]]) -> dict[int, RowMatch]:
        """Each row goes by the first of its locations that has the best evidence."""
        matches: dict[int, RowMatch] = {}
        for row, locations in locations_by_row.items():
            for location in locations:
                fit = self._best_fit(location.stem, location.source == "suite")
                if fit is None:
                    continue
                if row not in matches or fit.evidence < matches[row].evidence:
                    test = self._test_within(row, location, fit)
                    matches[row] = RowMatch(fit.names, fit.evidence, test)
        return matches

    def _test_within(self, row: int, location: _Location, fit: _BestFit) -> str:
        """The part of a row's address that the name leaves open, by which reruns are known."""
        test = location.whole.key
        if fit.evidence is not Evidence.TEST_ALONE:
            test = test[fit.end :]
        if location.source == "name":
            return test
        # An address by file or suite has no class, and two classes may have tests of one name.
        _, _, class_name = self._report.detail("class", row).rpartition("/")
        return class_name + test

    def _find_best_fit(self, stem: Address, is_suite: bool) -> _BestFit | None:
        """Rank by evidence, then the innermost name, then the root's votes, then its depth."""
        names_by_rank = defaultdict(list)
        for name, root, end, evidence in self._index.fits(stem):
            if evidence is not Evidence.TEST_ALONE and self._is_unusual(root):
                if stem.is_path:
                    continue  # a file that is gone
                evidence = Evidence.UNUSUAL_ROOT
            if is_suite:
                evidence = max(evidence, Evidence.SUITE)
            rank = (evidence, -end, -self._votes[root], root.depth())
            names_by_rank[rank].append(name)
        if not names_by_rank:
            return None
        best_rank = min(names_by_rank)
        evidence, negated_end, _, _ = best_rank
        return _BestFit(tuple(names_by_rank[best_rank]), evidence, -negated_end)

    def _check_if_unusual(self, root: Root) -> bool:
        """A root that explains a single name also yields to a shorter one of any other report."""
        explains_one_name = self._all_votes[root] == 1
        for shorter in root.shorter():
            if self._votes[shorter] >= self._votes[root]:
                return True
            if explains_one_name and self._all_votes[shorter] > 0:
                return True
        return False


def _keep_best_evidence(matches: list[dict[int, RowMatch]]) -> None:
    """Leave each name only the rows with the best evidence that it has in any report."""
    best: dict[int, Evidence] = {}
    for by_row in matches:
        for match in by_row.values():
            for name in match.names:
                if name not in best or match.evidence < best[name]:
                    best[name] = match.evidence

    for by_row in matches:
        for row, match in list(by_row.items()):
            names = [name for name in match.names if best[name] == match.evidence]
            if not names:
                del by_row[row]
            elif len(names) < len(match.names):
                by_row[row] = match._replace(names=tuple(names))
