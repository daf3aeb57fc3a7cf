"""The jobs in source order, and the positions where that sequence may be cut.

Position k lies just before job k, so `start` and `stop` mean what they do in a slice.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from makespan.sharding.weights import Integers, SharedSetup, loads

# A start and a stop. It is a plain tuple because the searches make very many.
Stretch = tuple[int, int]


class Fragment(NamedTuple):
    """Consecutive jobs of one batch, perhaps all of them, and the shard that gets them."""

    start: int
    stop: int
    shard: int


class JobSequence:
    """The jobs' weights and setups, and where their batches and classes start.

    Attributes:
        weight_array: The weight of each job, for NumPy.
        weights: The same as a list, which is quicker to read one by one.
        sums: The total weight before each position.
        setups: Work that several jobs share.
        batch_starts: The positions between batches, and the two ends of the sequence.
        class_starts: The positions that are inside no class, and the two ends.
    """

    def __init__(
        self,
        weights: Integers,
        setups: Sequence[SharedSetup],
        batch_starts: list[int],
        class_starts: list[int],
    ) -> None:
        self.weight_array = weights
        self.weights: list[int] = weights.tolist()
        self.sums: list[int] = [0, *weights.cumsum().tolist()]
        self.setups = setups
        self.batch_starts = batch_starts
        self.class_starts = class_starts
        self.first_uses = cache(_SetupIndex(setups, len(weights)).first_uses)

    def __len__(self) -> int:
        return len(self.weights)

    def batches(self) -> list[Stretch]:
        return list(pairwise(self.batch_starts))

    def batch_of(self, job: int) -> int:
        return bisect_right(self.batch_starts, job) - 1

    def weight(self, start: int, stop: int) -> int:
        """The weight of these jobs, without setups."""
        return self.sums[stop] - self.sums[start]

    def cost(self, start: int, stop: int, paid: Container[int]) -> int:
        """What these jobs add to a shard that has done the setups in `paid`."""
        cost = self.sums[stop] - self.sums[start]
        for _, setup in self.first_uses(start, stop):
            if setup not in paid:
                cost += self.setups[setup].cost
        return cost

    def assignment(self, fragments: list[Fragment]) -> Integers:
        """The shard of each job, from fragments that cover them all."""
        starts, stops, shards = np.array(sorted(fragments)).T
        return np.repeat(shards, stops - starts)

    def makespan(self, shard_of: Integers) -> int:
        """The load of the slowest shard, given the shard of each job."""
        return int(loads(shard_of, self.weight_array, self.setups).max())

    def class_starts_between(self, start: int, stop: int) -> list[int]:
        """The positions strictly between these two at which a cut splits no class."""
        first = bisect_right(self.class_starts, start)
        last = bisect_left(self.class_starts, stop)
        return self.class_starts[first:last]

    def class_start(self, position: int) -> int:
        """The last position, up to this one, at which a cut splits no class."""
        return self.class_starts[bisect_right(self.class_starts, position) - 1]

    def fitting_end(
        self, start: int, stop: int, room: int, waste: int, paid: Container[int] = ()
    ) -> int:
        """Where the longest fragment from `start` that fits in `room` ends, `stop` at the latest.

        It ends early, between classes, if that gives up no more weight than `waste`. The setups in
        `paid` take no room.
        """
        sums = self.sums
        if self.setups:
            for job, setup in self.first_uses(start, stop):
                cost = 0 if setup in paid else self.setups[setup].cost
                if sums[job + 1] - sums[start] + cost > room:
                    stop = job
                    break
                room -= cost
        end = bisect_right(sums, sums[start] + room, start, stop + 1) - 1
        early_end = self.class_start(end)
        if early_end > start and sums[end] - sums[early_end] <= waste:
            return early_end
        return end


class _SetupIndex:
    """Finds the setups that a stretch of jobs needs, with one binary search for all setups.

    Each setup's jobs are followed by the end of the sequence, so that a search always finds
    something. They are then shifted beyond those of the setup before, so that all are in one
    sorted array.
    """

    def __init__(self, setups: Sequence[SharedSetup], job_count: int) -> None:
        self._shifts = np.arange(len(setups)) * (job_count + 1)
        shifted = [np.empty(0, np.int64)]
        for setup, shift in zip(setups, self._shifts, strict=True):
            shifted.append(np.append(setup.jobs, job_count) + shift)
        self._uses = np.concatenate(shifted)

    def first_uses(self, start: int, stop: int) -> list[tuple[int, int]]:
        """The first of these jobs to need each setup, with that setup's number, in job order."""
        found = self._uses.searchsorted(self._shifts + start)
        next_users = self._uses[found] - self._shifts
        needed = np.flatnonzero(next_users < stop)
        return sorted(zip(next_users[needed].tolist(), needed.tolist(), strict=True))
