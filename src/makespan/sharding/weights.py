"""Hands weighted jobs and their setups to the solver, and leaves no shard empty."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makespan.api import lower_bound, solve
from makespan.model.primitives import Setups
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.setups import setup_bound

Integers = NDArray[np.int64]

PER_SECOND = 10**6  # microseconds are finer than any test, and sums of integers are repeatable
MOST_SECONDS = 10**6  # keeps the total of millions of tests within 64 bits


class Setup(NamedTuple):
    """Work that a shard does once if it gets any of `jobs`, which are sorted and distinct."""

    cost: int
    jobs: Integers


def microseconds(seconds: ArrayLike) -> Integers:
    """The weights of these times."""
    clipped = np.asarray(seconds, np.float64).clip(0, MOST_SECONDS)
    return np.asarray(np.rint(clipped * PER_SECOND), np.int64)


def totals(owners: Integers, weights: Integers, count: int = 0) -> Integers:
    """The weight of each of `count` owners or more. `np.bincount` would pass through floats."""
    sums = np.zeros(max(count, owners.max(initial=-1) + 1), np.int64)
    np.add.at(sums, owners, weights)
    return sums


def merge_jobs(
    owners: Integers, weights: Integers, setups: Iterable[Setup]
) -> tuple[Integers, list[Setup]]:
    """The same problem with one job for each owner.

    A setup that only one job needs becomes part of that job. Setups of the same jobs become one.
    """
    merged = totals(owners, weights)
    shared: dict[bytes, Setup] = {}
    for cost, members in setups:
        jobs = distinct(owners[members])
        if len(jobs) == 1:
            merged[jobs[0]] += cost
        elif same := shared.get(jobs.tobytes()):
            shared[jobs.tobytes()] = Setup(same.cost + cost, jobs)
        elif len(jobs):
            shared[jobs.tobytes()] = Setup(cost, jobs)
    return merged, list(shared.values())


def distinct(numbers: Integers) -> Integers:
    """Sorted and without repeats. `np.unique` would import more of NumPy, which takes time."""
    ordered = np.sort(numbers)
    return np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])


def loads(shard_of: Integers, weights: Integers, setups: Iterable[Setup], shards: int) -> Integers:
    """The work of each shard, with its setups."""
    sums = totals(shard_of, weights, shards)
    for cost, jobs in setups:
        sums[shard_of[jobs]] += cost  # NumPy adds once for an index that repeats
    return sums


def makespan_bound(weights: Integers, shards: int, setups: Sequence[Setup]) -> int:
    """A makespan that no assignment beats, found without a search."""
    bound = int(lower_bound(weights, shards))
    if not setups:
        return bound
    costs, members = zip(*setups, strict=True)
    numbers = np.arange(len(setups), dtype=np.int32).repeat(list(map(len, members)))
    pairs = Setups(np.concatenate(members).astype(np.int32), numbers, np.array(costs, np.int64))
    return setup_bound(ProblemData(weights, shards).replace(setups=pairs), bound)


def balance(weights: Integers, shards: int, setups: Sequence[Setup] = (), **rules: Any) -> Integers:
    """The shard of each job, by the solver's deterministic default search."""
    if setups:
        rules["setups"] = [(cost, jobs.tolist()) for cost, jobs in setups]
    return solve(weights, shards, **rules).assignment.astype(np.int64)


def fill_empty(shard_of: Integers, weights: Integers, shards: Iterable[int]) -> None:
    """Move to each of `shards` that is empty, in their order, the lightest job that has company."""
    sizes = np.bincount(shard_of).tolist()
    empty = (shard for shard in shards if shard >= len(sizes) or not sizes[shard])
    if (target := next(empty, None)) is None:
        return
    for job in np.argsort(weights, kind="stable").tolist():
        if sizes[shard_of[job]] > 1:
            sizes[shard_of[job]] -= 1
            shard_of[job] = target
            if (target := next(empty, None)) is None:
                return
