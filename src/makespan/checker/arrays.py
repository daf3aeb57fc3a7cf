"""Small operations on arrays, which keep the type of the elements and so stay exact."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from makespan.checker.fixed_point import Array

Value = TypeVar("Value", bound=Hashable)

NONE = -1  # in an array with a machine for each job: this job has none


def sums_by(owners: Array, values: Array, count: int) -> Array:
    """For each of `count` owners, the sum of its values."""
    sums = np.zeros(count, values.dtype)
    np.add.at(sums, owners, values)
    return sums


def running_totals(values: Array) -> Array:
    """At each index k, the sum of the first k values. It begins with 0."""
    zero = np.zeros(1, values.dtype)
    return np.concatenate((zero, values.cumsum()))


def distinct(values: Array) -> Array:
    """The values in ascending order, once each. This is several times faster than `np.unique`."""
    ordered = np.sort(values)
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return np.asarray(ordered[is_first])


def distinct_pairs(firsts: Array, seconds: Array) -> tuple[Array, Array]:
    """The pairs of indices in ascending order, once each, again as two arrays."""
    # Each pair becomes one number, with its second index as the last digit.
    base = int(seconds.max(initial=0)) + 1
    numbers = firsts.astype(np.int64) * base + seconds
    firsts, seconds = np.divmod(distinct(numbers), base)
    return firsts, seconds


def indices_where(condition: Array) -> list[int]:
    """The indices at which it is true, as Python's integers."""
    indices: list[int] = np.flatnonzero(condition).tolist()
    return indices


def machine_of_each(machine_of: Mapping[int, int], jobs: int) -> Array:
    """The machine of each job, or NONE where the mapping has none."""
    machines = np.full(jobs, NONE, np.int32)
    machines[list(machine_of)] = list(machine_of.values())
    return machines


def worded(values: Sequence[Value], word: Callable[[Value], str]) -> list[str]:
    """A phrase for each value. Most values repeat, so each phrase is made only once."""
    phrases = {value: word(value) for value in set(values)}
    return [phrases[value] for value in values]
