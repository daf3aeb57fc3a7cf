"""Weights, which are times in whole microseconds, and the ways in which they are added up."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

PER_SECOND = 10**6  # microseconds are finer than any test, and sums of integers are repeatable
MOST_SECONDS = 10**6  # keeps the total of millions of tests within 64 bits
# Reports give whole milliseconds, so their 0.000 is a measurement, of less than half of one. It
# must weigh something, or one shard could get all such tests.
ROUNDED_TO_ZERO_SECONDS = 0.00025


class SharedSetup(NamedTuple):
    """Work that a shard does once if it gets any of `jobs`, such as a fixture or a suite's hook.

    The jobs are sorted and distinct.
    """

    cost: int
    jobs: Integers


def microseconds(seconds: ArrayLike) -> Integers:
    """The weights of these times."""
    clipped = np.asarray(seconds, np.float64).clip(0, MOST_SECONDS)
    return np.asarray(np.rint(clipped * PER_SECOND), np.int64)


def totals(owners: Integers, weights: Integers, count: int = 0) -> Integers:
    """The sum of each owner's weights, for at least `count` owners.

    `np.bincount` does the same, but passes through floats.
    """
    last_owner = owners.max(initial=-1)
    sums = np.zeros(max(count, last_owner + 1), np.int64)
    np.add.at(sums, owners, weights)
    return sums


def loads(
    shard_of: Integers, weights: Integers, setups: Iterable[SharedSetup], shards: int = 0
) -> Integers:
    """The work of each shard, with its setups, for at least `shards` shards."""
    sums = totals(shard_of, weights, shards)
    for setup in setups:
        sums[shard_of[setup.jobs]] += setup.cost  # NumPy adds once for an index that repeats
    return sums


def merge_jobs(
    owners: Integers, weights: Integers, setups: Iterable[SharedSetup]
) -> tuple[Integers, list[SharedSetup]]:
    """The weights and setups after the jobs of each owner have become one job.

    A setup that only one job needs becomes part of that job. Setups of the same jobs become one.
    """
    merged_weights = totals(owners, weights)
    setup_of_jobs: dict[bytes, SharedSetup] = {}
    for cost, members in setups:
        jobs = distinct(owners[members])
        if len(jobs) == 1:
            merged_weights[jobs[0]] += cost
        elif len(jobs) > 1:
            key = jobs.tobytes()
            if key in setup_of_jobs:
                cost += setup_of_jobs[key].cost
            setup_of_jobs[key] = SharedSetup(cost, jobs)
    return merged_weights, list(setup_of_jobs.values())


def distinct(numbers: Integers) -> Integers:
    """Sorted and without repeats. `np.unique` would import more of NumPy, which takes time."""
    ordered = np.sort(numbers)
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_first]


def where_true(flags: Booleans) -> list[int]:
    """The positions of the flags that are set."""
    positions: list[int] = np.flatnonzero(flags).tolist()
    return positions
