"""Finds the listed name that each row of a report belongs to.

A row belongs to the innermost listed name whose address is that of the row, or of something around
it. The two may start in different places, as `/ci/shop/src/a.js` and `src/a.js` do, so it is enough
that one ends with the other. The part that only one of them has is the root of that match.

The root tells a report from another checkout from a stale row. Where `/ci/shop/` explains the other
rows, `/ci/shop/old/a.js` is a file that is gone, and not the listed `a.js` under a longer root.
"""

import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from enum import IntEnum
from functools import cache, cached_property
from typing import NamedTuple

from makespan.sharding.matching.listed.addresses import (
    Address,
    address,
    folders,
    is_absolute,
    split_test,
)
from makespan.sharding.timings.reports import Report


class Evidence(IntEnum):
    """Why a row belongs to a name. A name takes only the rows with the best that it has."""

    PLACE = 0  # the name is the row's test, file, package or class, or an outer class or module
    FOLDER = 1  # it is a folder above. A Go package has its own rows, and takes none from below
    UNUSUAL_ROOT = 2  # it is the row's class, but under a longer root than other rows need
    SUITE = 3  # it is the name of the row's suite, which may be any text
    TEST_ALONE = 4  # it is the row's test, and does not say in which file or class


class Root(NamedTuple):
    """What a row's address has before the name's, or the name's before the row's."""

    of_row: str = ""
    of_name: str = ""

    def shorter(self) -> Iterator["Root"]:
        """The roots that would apply to the same row and name. An absolute path always has one."""
        starts = list(folders(self.of_row))[is_absolute(self.of_row) : -1]
        yield from (Root(of_row=start) for start in starts)
        yield from (Root(of_name=start) for start in list(folders(self.of_name))[:-1])


class Match(NamedTuple):
    """The names that a row fits equally well, and what tells it from other rows of those names."""

    names: tuple[int, ...]
    evidence: Evidence
    rest: str


class _Candidate(NamedTuple):
    name: int
    root: Root
    end: int  # where the name ends in the row's address
    evidence: Evidence


class Matcher:
    """Matches rows to `names`, which are normalised and go by their numbers.

    With `inside_only`, a name must be a test, and not a file or anything else around one.
    """

    def __init__(self, names: Mapping[int, str], *, inside_only: bool = False) -> None:
        self._inside_only = inside_only
        self._named: dict[str, list[int]] = defaultdict(list)
        for number, name in names.items():
            place, test = split_test(name)
            found = address(place, test)
            self._named[found.key].append(number)
            if not found.is_path and "." in place:  # it may be a file all the same, or a test
                self._named[address(place, test, is_file=True).key].append(number)
        self._last_parts = {key.rpartition("/")[2] for key in self._named}
        self._candidates = cache(self._find_candidates)

    def match(
        self, reports: list[tuple[Report, list[int], int]]
    ) -> Iterator[Iterator[tuple[int, Match]]]:
        """The rows that fit, for each report with its open rows and its number of exact matches."""
        located = [[(row, report.addresses(row)) for row in rows] for report, rows, _ in reports]
        stems = [[tuple(map(self._stem, found)) for _, found in rows] for rows in located]
        explained = [self._explained(own) for own in stems]
        everywhere: dict[Root, set[int]] = defaultdict(set)
        for names_by_root in explained:
            for root, names in names_by_root.items():
                everywhere[root] |= names
        all_votes = _votes(everywhere, sum(exact for *_, exact in reports))
        for (report, _, exact), rows, own, by_root in zip(
            reports, located, stems, explained, strict=True
        ):
            yield self._matches(report, rows, own, _votes(by_root, exact), all_votes)

    def _matches(
        self,
        report: Report,
        rows: list[tuple[int, tuple[Address | None, ...]]],
        stems: list[tuple[Address | None, ...]],
        votes: Counter[Root],
        all_votes: Counter[Root],
    ) -> Iterator[tuple[int, Match]]:
        @cache
        def is_unusual(root: Root) -> bool:
            is_lone = all_votes[root] == 1
            return any(
                votes[other] >= votes[root] or (is_lone and all_votes[other])
                for other in root.shorter()
            )

        @cache
        def best(stem: Address, is_suite: bool) -> tuple[Evidence, int, tuple[int, ...]] | None:
            ranked = defaultdict(list)
            for name, root, end, evidence in self._candidates(stem):
                if evidence is not Evidence.TEST_ALONE and is_unusual(root):
                    if stem.is_path:
                        continue
                    evidence = Evidence.UNUSUAL_ROOT
                evidence = max(evidence, Evidence.SUITE) if is_suite else evidence
                depth = "".join(root).count("/")
                ranked[evidence, -end, -votes[root], depth].append(name)
            rank = min(ranked, default=None)
            return rank and (rank[0], -rank[1], tuple(ranked[rank]))

        for (row, addresses), own in zip(rows, stems, strict=True):
            chosen = None
            for way, (whole, stem) in enumerate(zip(addresses, own, strict=True)):
                found = stem and best(stem, way == 2)
                if whole and found and (chosen is None or found[0] < chosen.evidence):
                    evidence, end, names = found
                    rest = whole.key if evidence is Evidence.TEST_ALONE else whole.key[end:]
                    owner = report.detail("class", row) if way != 1 else ""
                    chosen = Match(names, evidence, owner.rpartition("/")[2] + rest)
            if chosen:
                yield row, chosen

    def _stem(self, whole: Address | None) -> Address | None:
        """Without the closing parts that no name ends in, so that a file's rows are alike."""
        if whole is None:
            return None
        key = whole.key
        while len(key) > whole.place:
            start, _, last = key.rpartition("/")
            if last in self._last_parts:
                break
            key = start
        return Address(key, whole.place, whole.is_path)

    def _explained(self, stems: Iterable[tuple[Address | None, ...]]) -> dict[Root, set[int]]:
        names = defaultdict(set)
        for stem in {stem for own in stems for stem in own if stem}:
            for candidate in self._candidates(stem):
                if candidate.evidence is not Evidence.TEST_ALONE:
                    names[candidate.root].add(candidate.name)
        return names

    def _find_candidates(self, stem: Address) -> list[_Candidate]:
        key, found = stem.key, []
        while len(key) > (stem.place if self._inside_only else 0):
            start, _, last = key.rpartition("/")
            if last in self._last_parts:
                is_above = stem.is_path and len(key) < stem.place
                for name, root in self._aligned(key):
                    evidence = Evidence.FOLDER if is_above else Evidence.PLACE
                    if root.of_row and len(root.of_row) > stem.place:
                        evidence = Evidence.TEST_ALONE
                    found.append(_Candidate(name, root, len(key), evidence))
            key = start
        return found

    def _aligned(self, key: str) -> Iterator[tuple[int, Root]]:
        """The names whose address is `key`, or else is an end of it or ends with it."""
        if key in self._named:
            yield from ((name, Root()) for name in self._named[key])
            return
        for start in folders(key):
            yield from ((name, Root(start)) for name in self._named.get(key[len(start) :], ()))
        ending, keys = key[::-1] + "/", self._reversed
        first, stop = (bisect_left(keys, ending + last) for last in ("", chr(sys.maxunicode)))
        for longer in (backward[::-1] for backward in keys[first:stop]):
            yield from ((name, Root(of_name=longer[: -len(key)])) for name in self._named[longer])

    @cached_property
    def _reversed(self) -> list[str]:
        """The addresses spelled backward, so that those with one ending are neighbours."""
        return sorted(key[::-1] for key in self._named)


def _votes(explained: Mapping[Root, set[int]], exact: int) -> Counter[Root]:
    """How many names each root explains."""
    votes = Counter({root: len(names) for root, names in explained.items()})
    votes[Root()] += exact
    return votes
