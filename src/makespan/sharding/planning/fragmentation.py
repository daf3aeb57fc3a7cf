"""Bin packing with item fragmentation: fits batches into shards of a given capacity, with few cuts.

Batches are placed by best fit. One that fits nowhere is cut into fragments, each on another shard.
So the order of the batches decides which are cut. To cut the fewest, it is best to defer the
heaviest, but only until the batches that are lighter than their heaviest job, which can fill the
gaps. The problem is NP-hard, so a fixed number of such orders is tried, most of them randomised.
"""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from itertools import starmap
from random import Random
from typing import NamedTuple

from makespan.sharding.planning.sequence import Fragment, JobSequence, Span

# The first orders are not random: with and without deferring, for each of three limits on waste.
_FIXED_ORDERS = 6
# A small suite has few distinct orders, and would spend the work limit on repeating them.
_MOST_ORDERS = 600
# A brief search, for the last percent of the makespan, does one part in this many of the work.
_BRIEF_DIVISOR = 4
# A randomised order inflates each weight by up to one of these percentages: the small ones swap
# near ties, and the largest reaches quite different orders.
_NOISE_PERCENTS = (0, 20, 100, 400)
# A randomised placement sizes one in this many cuts for a random shard, to vary where they fall.
RANDOM_CUT_ODDS = 3
# A split counts as even up to 1% above the best, as timings are not repeatable beyond that.
_TOLERANCE_DIVISOR = 100

Draw = Callable[[int], int]  # gives a random number below its argument


def tolerated(best: int) -> int:
    """The largest makespan that counts as no worse than `best`."""
    return best + best // _TOLERANCE_DIVISOR


class CutCost(NamedTuple):
    """What a solution's cuts cost, compared in this order."""

    batches_cut: int
    cuts_in_classes: int
    cuts: int


class Solution(NamedTuple):
    """Fragments on shards. Of two solutions, the lesser has cheaper cuts or else ends sooner."""

    cost: CutCost
    makespan: int
    fragments: list[Fragment]


class BatchPacker:
    """Searches for packings of `batches`, which need not be all of the sequence's."""

    # The work limit for one capacity, in batches placed. Unlike a time limit, it is the same on
    # every shard, and it keeps a search to some tens of milliseconds.
    placements = 8_000

    def __init__(self, jobs: JobSequence, batches: list[Span], shards: int) -> None:
        self._jobs = jobs
        self._batches = sorted(batches, key=jobs.weight, reverse=True)
        self._weights = [jobs.weight(batch) for batch in self._batches]
        self._heaviest_jobs = [max(jobs.weights[start:stop]) for start, stop in self._batches]
        self._shards = shards

    def solutions(self, capacity: int, *, brief: bool = False) -> Iterator[Solution]:
        """Solutions within `capacity` that have fewer cuts than there are shards."""
        random = Random(capacity).random  # the one method whose stream Python promises to keep

        def draw(choices: int) -> int:
            return int(random() * choices)

        oversized = sum(weight > capacity for weight in self._weights)
        # What a fragment may give up in order to end between classes: all, a little or nothing.
        wastes = capacity, tolerated(capacity) - capacity, 0
        orders = min(self.placements // (len(self._batches) + self._shards), _MOST_ORDERS)
        for attempt in range(max(orders // _BRIEF_DIVISOR if brief else orders, _FIXED_ORDERS)):
            deferred, noise = oversized * (attempt % 2), 0
            if attempt >= _FIXED_ORDERS:  # may also defer some batches that would fit whole
                deferred = draw(oversized + 2 + draw(self._shards))
                noise = _NOISE_PERCENTS[draw(len(_NOISE_PERCENTS))]
            sizes = self._heaviest_jobs[:deferred] + self._weights[deferred:]
            keys = [size * (100 + int(random() * noise)) for size in sizes]
            order = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
            batches, waste = [self._batches[i] for i in order], wastes[attempt % len(wastes)]
            randomised = draw if noise and draw(2) else None
            if found := self._best_fit(batches, capacity, waste, randomised):
                yield found

    def _best_fit(
        self, batches: list[Span], capacity: int, waste: int, draw: Draw | None
    ) -> Solution | None:
        """Size each fragment for the emptiest shard, or with `draw` at times for a random one."""
        jobs, sums = self._jobs, self._jobs.sums
        rooms = [(capacity, shard) for shard in range(self._shards)]
        placed = []  # plain tuples, which are quicker to make, since most attempts fail
        batches_cut = cuts_in_classes = 0
        for start, stop in batches:
            used = []
            while start < stop and rooms:
                end, room, rest = stop, rooms[-1][0], sums[stop] - sums[start]
                if draw and not draw(RANDOM_CUT_ODDS if rest > room else len(batches)):
                    room = max(rooms[draw(len(rooms))][0], min(room, jobs.weights[start]))
                if rest > room:
                    end = jobs.fitting_end(start, stop, room, waste)
                    if end == start:
                        return None
                    cuts_in_classes += jobs.class_start(end) != end
                weight = sums[end] - sums[start]
                room, shard = rooms.pop(bisect_left(rooms, (weight, 0)))
                used.append((room - weight, shard))
                placed.append((start, end, shard))
                start = end
            if start < stop:
                return None
            batches_cut += len(used) > 1
            for entry in used:
                insort(rooms, entry)
        cost = CutCost(batches_cut, cuts_in_classes, len(placed) - len(batches))
        if cost.cuts >= self._shards:
            return None
        return Solution(cost, capacity - rooms[0][0], list(starmap(Fragment, placed)))
