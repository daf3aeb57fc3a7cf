"""Tests in their canonical order, and the jobs and units that they form."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pytest_makespan.planning.layout import Layout

Integers = NDArray[np.int64]


class Test(NamedTuple):
    """Sorting these gives the canonical order: file, place in the file, id."""

    file: str
    place: int  # the line of its outermost class, or else its own
    scope: str  # the name of that class, if any
    line: int
    id: str
    groups: tuple[str, ...]  # tests that have a group in common share a shard


def lay_out(
    tests: list[Test], weights: Integers, shards: int, keep: str
) -> tuple[Layout, Integers]:
    """The row of jobs for sorted `tests`, and each test's job.

    A group is one job, at the place of its first test. The units that it spans become one too,
    unless that would be more than a shard's share.
    """
    firsts: dict[str, int] = {}
    ties = [
        (firsts.setdefault(group, index), index)
        for index, test in enumerate(tests)
        for group in test.groups
    ]
    leaders = _leaders(len(tests), ties)
    classes = _first_of_kind([test[:3] if test.scope else test.id for test in tests])
    units = classes if keep == "class" else _first_of_kind([test.file for test in tests])
    row = np.flatnonzero(leaders == np.arange(len(tests)))
    if ties and keep != "order":
        joined = _leaders(len(tests), units[np.array(ties)].tolist())[units]
        light = _totals(joined, weights)[joined] <= weights.sum() // shards
        units = np.where(light, joined, units)
        row = row[np.argsort(units[row], kind="stable")]
    jobs = np.empty_like(leaders)
    jobs[row] = np.arange(len(row))
    layout = Layout(
        _totals(leaders, weights)[row].tolist(), _changes(units[row]), _changes(classes[row])
    )
    return layout, jobs[leaders]


def _leaders(count: int, ties: Iterable[Iterable[int]]) -> Integers:
    """For each number below `count`, the least that it is tied to, directly or through others."""
    parents: dict[int, int] = {}

    def leader(member: int) -> int:
        while member in parents:
            parents[member] = parents.get(parents[member], parents[member])
            member = parents[member]
        return member

    for tie in ties:
        first, last = sorted(map(leader, tie))
        if first != last:
            parents[last] = first
    leaders = np.arange(count, dtype=np.int64)
    leaders[list(parents)] = [leader(member) for member in parents]
    return leaders


def _first_of_kind(kinds: list[Hashable]) -> Integers:
    firsts: dict[Hashable, int] = {}
    return np.fromiter(map(firsts.setdefault, kinds, range(len(kinds))), dtype=np.int64)


def _totals(owners: Integers, weights: Integers) -> Integers:
    totals = np.zeros_like(weights)
    np.add.at(totals, owners, weights)
    return totals


def _changes(kinds: Integers) -> list[int]:
    return [0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist(), len(kinds)]
