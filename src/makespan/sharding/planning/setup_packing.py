"""Cuts batches where jobs have setups: the contiguous split, and best fit with fragments.

The solver assigns whole batches and fragments with their setups. It cannot choose the cuts: it has
no contiguous split with setups, and no rule that keeps a shard's part of a batch consecutive.
"""

from bisect import bisect_left
from functools import cache

from makespan.sharding.planning.fragmentation import (
    RANDOM_CUT_ODDS,
    BatchPacker,
    CutCost,
    Draw,
    Solution,
)
from makespan.sharding.planning.sequence import Fragment, JobSequence, Span


def contiguous_stops(jobs: JobSequence, shards: int) -> list[int]:
    """Where each run of the optimal contiguous split ends. There must be as many jobs as shards.

    A longer run never costs less, so the greedy test of a capacity is exact.
    """
    count = len(jobs.weights)

    def stops(capacity: int) -> list[int]:
        found = [0]
        for later in reversed(range(shards)):
            found.append(jobs.fitting_end(found[-1], count - later, capacity, 0))
        return found[1:]

    def fits(capacity: int) -> bool:
        return stops(capacity)[-1] == count

    total = jobs.sums[-1] + sum(setup.cost for setup in jobs.setups)
    return stops(bisect_left(range(total), True, total // shards, key=fits))


class SetupPacker(BatchPacker):
    """Best fit, where a fragment is lighter on a shard that has paid for its setups already."""

    placements = BatchPacker.placements // 4  # each looks at every shard

    def __init__(self, jobs: JobSequence, batches: list[Span], shards: int) -> None:
        super().__init__(jobs, batches, shards)
        self._family = cache(self._shared_setups)

    def _shared_setups(self, batch: Span) -> list[tuple[int, int]]:
        """The setups that a batch has in common with others, the costliest first."""
        setups = ((n, self._jobs.setups[n]) for _, n in self._jobs.first_uses(*batch))
        shared = [(cost, n) for n, (cost, at) in setups if at[0] < batch[0] or at[-1] >= batch[1]]
        return sorted(shared, reverse=True)

    def _best_fit(
        self, batches: list[Span], capacity: int, waste: int, draw: Draw | None
    ) -> Solution | None:
        jobs = self._jobs
        if not draw or draw(2):  # batches with setups in common go first, and one after the other
            batches = sorted(batches, key=self._family, reverse=True)
        rooms = [capacity] * self._shards
        paid: list[set[int]] = [set() for _ in rooms]
        fragments = []
        batches_cut = cuts_in_classes = 0
        for batch in batches:
            (start, stop), free = batch, list(range(self._shards))
            while start < stop:
                shard = self._choose((start, stop), free, rooms, paid, draw)
                if shard is None:
                    return None
                end = stop
                if jobs.cost((start, stop), paid[shard]) > rooms[shard]:
                    end = jobs.fitting_end(start, stop, rooms[shard], waste, paid[shard])
                    cuts_in_classes += jobs.class_start(end) != end
                rooms[shard] -= jobs.cost((start, end), paid[shard])
                paid[shard].update(setup for _, setup in jobs.first_uses(start, end))
                fragments.append(Fragment(start, end, shard))
                free.remove(shard)
                start = end
            batches_cut += len(free) < self._shards - 1
        cost = CutCost(batches_cut, cuts_in_classes, len(fragments) - len(batches))
        makespan = capacity - min(rooms)
        return Solution(cost, makespan, fragments) if cost.cuts < self._shards else None

    def _choose(
        self, rest: Span, free: list[int], rooms: list[int], paid: list[set[int]], draw: Draw | None
    ) -> int | None:
        """The shard for all of `rest` if one has room, and else the one for most of it.

        With `draw`, it may be cut although it fits, to stay where its setups are paid for.
        """
        jobs, (start, _) = self._jobs, rest
        options = [
            (cost := jobs.cost(rest, paid[shard]), rooms[shard] - cost, shard)
            for shard in free
            if rooms[shard] >= jobs.weights[start]
        ]
        fitting = min((option for option in options if option[1] >= 0), default=None)
        if fitting and (not draw or fitting[0] == min(options)[0] or draw(2)):
            return fitting[2]
        first = start, start + 1
        options = [o for o in options if jobs.cost(first, paid[o[2]]) <= rooms[o[2]]]
        if not options:
            return None
        if draw and not draw(RANDOM_CUT_ODDS):
            return options[draw(len(options))][2]
        return min(options, key=lambda option: (option[0], -option[1]))[2]
