"""Turns tests into a sequence of jobs, by merging each group of tests into one job."""

from collections.abc import Iterable

import numpy as np

from makespan.sharding.matching.collected.suite import Suite
from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.weights import Integers, Setup, merge_jobs, totals


def to_jobs(
    suite: Suite, weights: Integers, setups: list[Setup], shards: int, keep: str
) -> tuple[JobSequence, Integers]:
    """The jobs in source order, and the job of each test.

    A group is one job, at the place of its first test. The batches that it spans become one too,
    unless that would be more than a shard's share.
    """
    places = np.empty_like(suite.order)
    places[suite.order] = np.arange(len(places))
    classes = suite.classes[suite.order]
    batches = classes if keep == "class" else suite.files[suite.order]
    firsts: dict[str, int] = {}
    edges = [
        (firsts.setdefault(name, place), place)
        for place, names in zip(
            places[[*suite.groups]].tolist(), suite.groups.values(), strict=True
        )
        for name in names
    ]
    roots = _roots(len(places), edges)
    order = np.flatnonzero(roots == np.arange(len(places)))
    if edges and keep != "order":
        joined = _roots(batches.max() + 1, batches[np.array(edges)].tolist())[batches]
        fits = totals(joined, weights[suite.order])[joined] <= weights.sum() // shards
        batches = np.where(fits, joined, batches)
        order = order[np.argsort(batches[order], kind="stable")]
    job_of = np.empty_like(roots)
    job_of[order] = np.arange(len(order))
    job_of = job_of[roots[places]]
    boundaries = _boundaries(batches[order]), _boundaries(classes[order])
    return JobSequence(*merge_jobs(job_of, weights, setups), *boundaries), job_of


def _roots(count: int, edges: Iterable[Iterable[int]]) -> Integers:
    """Union-find: for each number below `count`, the least in its connected component."""
    parents: dict[int, int] = {}

    def root(member: int) -> int:
        while member in parents:
            parents[member] = parents.get(parents[member], parents[member])
            member = parents[member]
        return member

    for edge in edges:
        first, last = sorted(map(root, edge))
        if first != last:
            parents[last] = first
    roots = np.arange(count, dtype=np.int64)
    roots[list(parents)] = [root(member) for member in parents]
    return roots


def _boundaries(kinds: Integers) -> list[int]:
    """The positions between unequal neighbours, and both ends."""
    return [0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist(), len(kinds)]
