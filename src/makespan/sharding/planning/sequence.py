"""The jobs in source order, and the places where that sequence may be cut.

A job is a test, or a group of tests that must share a shard. A batch is a stretch of jobs that
should stay on one shard: a file, or a class. Position k lies just before job k.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from makespan.sharding.weights import Integers, Setup, loads

Span = tuple[int, int]  # the jobs from one position up to another


class Fragment(NamedTuple):
    """Consecutive jobs of one batch, perhaps all of them, and the shard that gets them."""

    start: int
    stop: int
    shard: int


class JobSequence:
    """The jobs' weights and setups, the positions between batches, and those inside no class.

    Both lists of positions include the two ends of the sequence.
    """

    def __init__(
        self, weights: Integers, setups: Sequence[Setup], batches: list[int], classes: list[int]
    ) -> None:
        self.array = weights
        self.weights: list[int] = weights.tolist()
        self.setups = setups
        self.batch_starts = batches
        self.class_starts = classes
        self.sums: list[int] = [0, *weights.cumsum().tolist()]
        # Each setup's jobs and then the end of the sequence, shifted so that all are in one order.
        self._shifts = np.arange(len(setups)) * (len(weights) + 1)
        uses = [np.append(setup.jobs, len(weights)) for setup in setups]
        self._uses = np.concatenate([self._shifts[:0], *map(np.add, uses, self._shifts)])
        self.first_uses = cache(self._first_uses)

    def batches(self) -> list[Span]:
        return list(pairwise(self.batch_starts))

    def batch_of(self, job: int) -> int:
        return bisect_right(self.batch_starts, job) - 1

    def weight(self, span: Span | Fragment) -> int:
        """Without setups."""
        return self.sums[span[1]] - self.sums[span[0]]

    def cost(self, span: Span, paid: Container[int]) -> int:
        """What these jobs add to a shard that has done the setups in `paid`."""
        cost = self.sums[span[1]] - self.sums[span[0]]
        for _, setup in self.first_uses(*span):
            if setup not in paid:
                cost += self.setups[setup].cost
        return cost

    def _first_uses(self, start: int, stop: int) -> list[tuple[int, int]]:
        """The first of these jobs to need each setup, and that setup's number, in order."""
        firsts = self._uses[self._uses.searchsorted(self._shifts + start)] - self._shifts
        needed = np.flatnonzero(firsts < stop)
        return sorted(zip(firsts[needed].tolist(), needed.tolist(), strict=True))

    def assignment(self, fragments: list[Fragment]) -> Integers:
        """The shard of each job, from fragments that cover them all."""
        starts, stops, shards = np.array(sorted(fragments)).T
        return np.repeat(shards, stops - starts)

    def makespan(self, shard_of: Integers) -> int:
        return int(loads(shard_of, self.array, self.setups, 0).max())

    def class_starts_in(self, span: Span | Fragment) -> list[int]:
        starts = self.class_starts
        return starts[bisect_right(starts, span[0]) : bisect_left(starts, span[1])]

    def class_start(self, position: int) -> int:
        """The last position, up to this one, that is inside no class."""
        return self.class_starts[bisect_right(self.class_starts, position) - 1]

    def fitting_end(
        self, start: int, stop: int, room: int, waste: int, paid: Container[int] = ()
    ) -> int:
        """Where the longest fragment from `start` that fits in `room` ends, `stop` at the latest.

        It ends early, between classes, if that gives up no more weight than `waste`.
        """
        for job, setup in self.first_uses(start, stop) if self.setups else ():
            cost = 0 if setup in paid else self.setups[setup].cost
            if self.weight((start, job + 1)) + cost > room:
                stop = job
                break
            room -= cost
        end = bisect_right(self.sums, self.sums[start] + room, start, stop + 1) - 1
        early = self.class_start(end)
        return early if early > start and self.weight((early, end)) <= waste else end
