"""Turns tests into a row of jobs."""

from collections.abc import Iterable

import numpy as np

from pytest_makespan.planning.layout import Layout
from pytest_makespan.planning.suite import Integers, Suite, totals


def lay_out(suite: Suite, weights: Integers, shards: int, keep: str) -> tuple[Layout, Integers]:
    """The jobs in canonical order, and the job of each test.

    A group is one job, at the place of its first test. The units that it spans become one too,
    unless that would be more than a shard's share.
    """
    places = np.empty_like(suite.order)
    places[suite.order] = np.arange(len(places))
    weights, classes = weights[suite.order], suite.classes[suite.order]
    units = classes if keep == "class" else suite.files[suite.order]
    firsts: dict[str, int] = {}
    ties = [
        (firsts.setdefault(name, place), place)
        for place, names in zip(
            places[[*suite.groups]].tolist(), suite.groups.values(), strict=True
        )
        for name in names
    ]
    leaders = _leaders(len(places), ties)
    row = np.flatnonzero(leaders == np.arange(len(places)))
    if ties and keep != "order":
        joined = _leaders(units.max() + 1, units[np.array(ties)].tolist())[units]
        units = np.where(totals(joined, weights)[joined] <= weights.sum() // shards, joined, units)
        row = row[np.argsort(units[row], kind="stable")]
    jobs = np.empty_like(leaders)
    jobs[row] = np.arange(len(row))
    layout = Layout(
        totals(leaders, weights)[row].tolist(), _changes(units[row]), _changes(classes[row])
    )
    return layout, jobs[leaders[places]]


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


def _changes(kinds: Integers) -> list[int]:
    return [0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist(), len(kinds)]
