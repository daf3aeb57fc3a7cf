"""Jobs in a row, and the places where the row may be cut.

A job is a test, or a group of tests that must share a shard. A unit is a stretch of jobs that
should stay whole: a file, or a class. A seam is a place between jobs that is inside no class.
"""

from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

Span = tuple[int, int]


class Run(NamedTuple):
    """Consecutive jobs of one unit, and the shard that gets them."""

    start: int
    stop: int
    shard: int


class Layout:
    """`edges` are the places between units. Like `seams`, they include both ends of the row."""

    def __init__(self, weights: list[int], edges: list[int], seams: list[int]) -> None:
        self.weights = weights
        self.edges = edges
        self.seams = seams
        self.sums = list(accumulate(weights, initial=0))

    def units(self) -> list[Span]:
        return list(pairwise(self.edges))

    def unit_of(self, job: int) -> int:
        return bisect_right(self.edges, job) - 1

    def weight(self, span: Span | Run) -> int:
        return self.sums[span[1]] - self.sums[span[0]]

    def loads(self, runs: list[Run], shards: int) -> list[int]:
        loads = [0] * shards
        for run in runs:
            loads[run.shard] += self.weight(run)
        return loads

    def seams_in(self, span: Span | Run) -> list[int]:
        return self.seams[bisect_right(self.seams, span[0]) : bisect_left(self.seams, span[1])]

    def seam_before(self, place: int) -> int:
        """The last seam at or before `place`."""
        return self.seams[bisect_right(self.seams, place) - 1]

    def reach(self, start: int, stop: int, room: int, spare: int) -> int:
        """Where the longest run from `start` that fits in `room` ends, `stop` at the latest.

        It ends early, at a seam, if that gives up no more than `spare`.
        """
        end = bisect_right(self.sums, self.sums[start] + room, start, stop + 1) - 1
        seam = self.seam_before(end)
        return seam if seam > start and self.weight((seam, end)) <= spare else end
