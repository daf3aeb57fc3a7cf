"""Best fit with fragments, where jobs have setups.

The solver assigns whole batches and fragments with their setups, but it cannot choose the cuts: it
has no rule that keeps a shard's part of a batch consecutive.
"""

from functools import cache

from makespan.sharding.planning.fragmentation import (
    RANDOM_CUT_ODDS,
    BatchPacker,
    CutCost,
    CutPlan,
    Dice,
)
from makespan.sharding.planning.sequence import Fragment, JobSequence, Stretch


class SetupPacker(BatchPacker):
    """Best fit, where a fragment is lighter on a shard that has paid for its setups already."""

    most_placements = BatchPacker.most_placements // 4  # each looks at every shard

    def __init__(self, jobs: JobSequence, batches: list[Stretch], shards: int) -> None:
        super().__init__(jobs, batches, shards)
        self._shared_setups = cache(self._find_shared_setups)

    def _find_shared_setups(self, batch: Stretch) -> list[tuple[int, int]]:
        """The cost and number of each setup that other batches need too, the costliest first."""
        start, stop = batch
        shared = []
        for _, number in self._jobs.first_uses(start, stop):
            cost, users = self._jobs.setups[number]
            if users[0] < start or users[-1] >= stop:
                shared.append((cost, number))
        return sorted(shared, reverse=True)

    def _best_fit(
        self, batches: list[Stretch], capacity: int, waste: int, dice: Dice | None
    ) -> CutPlan | None:
        jobs = self._jobs
        if dice is None or dice.heads():
            # Batches with setups in common go first, and one after the other.
            batches = sorted(batches, key=self._shared_setups, reverse=True)
        shards = _ShardRooms(jobs, self._shards, capacity)
        fragments = []
        batches_cut = cuts_in_classes = 0
        for start, stop in batches:
            allowed = list(range(self._shards))  # those without a fragment of this batch
            while start < stop:
                shard = shards.choose(start, stop, allowed, dice)
                if shard is None:
                    return None
                end = shards.fill(shard, start, stop, waste)
                if end < stop and jobs.class_start(end) != end:
                    cuts_in_classes += 1
                fragments.append(Fragment(start, end, shard))
                allowed.remove(shard)
                start = end
            if self._shards - len(allowed) > 1:
                batches_cut += 1

        cuts = len(fragments) - len(batches)
        if cuts >= self._shards:
            return None
        cost = CutCost(batches_cut, cuts_in_classes, cuts)
        return CutPlan(cost, capacity - min(shards.rooms), fragments)


class _ShardRooms:
    """The room that each shard has left during one packing, and the setups that it has paid for."""

    def __init__(self, jobs: JobSequence, shards: int, capacity: int) -> None:
        self._jobs = jobs
        self._paid: list[set[int]] = [set() for _ in range(shards)]
        self.rooms = [capacity] * shards

    def choose(self, start: int, stop: int, allowed: list[int], dice: Dice | None) -> int | None:
        """The shard for all of these jobs if one has room, and else the one for most of them.

        Both ways, a shard on which they cost less comes first. With `dice`, the jobs may be cut
        although they fit somewhere, to stay where their setups are paid for.
        """
        jobs, rooms, paid = self._jobs, self.rooms, self._paid
        costs = {}
        fitting = []
        for shard in allowed:
            room = rooms[shard]
            if room >= jobs.weights[start]:
                cost = jobs.cost(start, stop, paid[shard])
                costs[shard] = cost
                if cost <= room:
                    fitting.append((cost, room, shard))
        if fitting:
            cost, _, tightest = min(fitting)
            if dice is None or cost == min(costs.values()) or dice.heads():
                return tightest

        able = [shard for shard in costs if self._has_room_for(shard, start)]
        if not able:
            return None
        if dice is not None and dice.one_in(RANDOM_CUT_ODDS):
            return able[dice.below(len(able))]
        return min(able, key=lambda shard: (costs[shard], -rooms[shard]))

    def _has_room_for(self, shard: int, job: int) -> bool:
        cost = self._jobs.cost(job, job + 1, self._paid[shard])
        return cost <= self.rooms[shard]

    def fill(self, shard: int, start: int, stop: int, waste: int) -> int:
        """Give a shard as many of these jobs as fit, and return where they end."""
        jobs = self._jobs
        paid = self._paid[shard]
        room = self.rooms[shard]
        end = stop
        cost = jobs.cost(start, stop, paid)
        if cost > room:
            end = jobs.fitting_end(start, stop, room, waste, paid)
            cost = jobs.cost(start, end, paid)
        self.rooms[shard] -= cost
        for _, setup in jobs.first_uses(start, end):
            paid.add(setup)
        return end
