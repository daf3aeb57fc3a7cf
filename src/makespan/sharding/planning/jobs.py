"""Turns tests into a sequence of jobs, by merging each group of tests into one job.

A test's *place* here is its position in source order.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.problem import ShardProblem, SourceLayout
from makespan.sharding.weights import Integers, merge_jobs, totals, where_true


def to_jobs(problem: ShardProblem) -> tuple[JobSequence, Integers]:
    """The jobs in source order, and the job of each test.

    A group is one job, at the place of its first test.
    """
    tests = problem.tests
    count = len(tests.names)
    layout = tests.layout or _one_file(count)
    place_of_test = np.empty(count, np.int64)
    place_of_test[layout.order] = np.arange(count)

    class_at = layout.classes[layout.order]
    batch_at = layout.files[layout.order]
    if problem.keep == "class":
        batch_at = class_at

    ties = _ties(tests.groups, place_of_test)
    first_of_group = _components(count, ties)
    job_places = np.flatnonzero(first_of_group == np.arange(count))
    if ties and problem.keep != "order":
        weight_at = tests.weights[layout.order]
        batch_at = _join_batches(batch_at, ties, weight_at, problem.shards)
        # The jobs of batches that were joined must become neighbours.
        by_batch = np.argsort(batch_at[job_places], kind="stable")
        job_places = job_places[by_batch]

    job_at = np.empty(count, np.int64)
    job_at[job_places] = np.arange(len(job_places))
    job_of_test = job_at[first_of_group[place_of_test]]
    weights, setups = merge_jobs(job_of_test, tests.weights, tests.setups)
    batch_starts = _boundaries(batch_at[job_places])
    class_starts = _boundaries(class_at[job_places])
    return JobSequence(weights, setups, batch_starts, class_starts), job_of_test


def _one_file(count: int) -> SourceLayout:
    """The layout of tests of which only the names are known: one file and class, by name."""
    zeros = np.zeros(count, np.int64)
    return SourceLayout(order=np.arange(count), files=zeros, classes=zeros)


def _ties(groups: Mapping[int, Sequence[str]], place_of_test: Integers) -> list[tuple[int, int]]:
    """Pairs of places that must share a shard: each member of a group with one fixed member."""
    places = place_of_test[list(groups)].tolist()
    anchors: dict[str, int] = {}
    ties = []
    for place, names in zip(places, groups.values(), strict=True):
        for name in names:
            anchor = anchors.setdefault(name, place)
            ties.append((anchor, place))
    return ties


def _join_batches(
    batch_at: Integers, ties: list[tuple[int, int]], weight_at: Integers, shards: int
) -> Integers:
    """Make one batch of those that a group spans, unless that exceeds a shard's share."""
    tied_batches = batch_at[np.array(ties)].tolist()
    joined_at = _components(batch_at.max() + 1, tied_batches)[batch_at]
    joined_weights = totals(joined_at, weight_at)
    share = weight_at.sum() // shards
    return np.where(joined_weights[joined_at] <= share, joined_at, batch_at)


def _components(count: int, edges: Iterable[Sequence[int]]) -> Integers:
    """Union-find: for each number below `count`, the least in its connected component."""
    parents: dict[int, int] = {}

    def root(member: int) -> int:
        while member in parents:
            parent = parents[member]
            grandparent = parents.get(parent, parent)
            parents[member] = grandparent  # halves the path for the next search
            member = grandparent
        return member

    for one, other in edges:
        low, high = sorted([root(one), root(other)])
        if low != high:
            parents[high] = low
    roots = np.arange(count, dtype=np.int64)
    roots[list(parents)] = [root(member) for member in parents]
    return roots


def _boundaries(kinds: Integers) -> list[int]:
    """The positions between unequal neighbours, and both ends."""
    is_boundary = np.ones(len(kinds) + 1, bool)
    is_boundary[1:-1] = kinds[1:] != kinds[:-1]
    return where_true(is_boundary)
