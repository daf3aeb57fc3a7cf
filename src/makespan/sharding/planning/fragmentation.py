"""Bin packing with item fragmentation: fits batches into shards of a given capacity, with few cuts.

Batches are placed by best fit. One that fits nowhere is cut into fragments, each on another shard.
So the order of the batches decides which are cut. To cut the fewest, it is best to defer the
heaviest, but only until the batches that are lighter than their heaviest job, which can fill the
gaps. The problem is NP-hard, so a fixed number of such orders is tried, most of them randomised.
The random numbers are seeded by the capacity, so that every shard draws the same ones.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from makespan.sharding.planning.sequence import Fragment, JobSequence, Stretch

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


def tolerated(best: int) -> int:
    """The largest makespan that counts as no worse than `best`."""
    return best + best // _TOLERANCE_DIVISOR


class CutCost(NamedTuple):
    """What a plan's cuts cost, compared in this order."""

    batches_cut: int
    cuts_in_classes: int
    cuts: int


class CutPlan(NamedTuple):
    """Fragments on shards. Of two plans, the lesser has cheaper cuts or else ends sooner."""

    cost: CutCost
    makespan: int
    fragments: list[Fragment]


class Dice:
    """Random choices from `Random.random`, the one method whose stream Python promises to keep."""

    def __init__(self, seed: int) -> None:
        self.fraction = Random(seed).random

    def below(self, limit: int) -> int:
        """A whole number from 0 up to `limit`, which is left out."""
        return int(self.fraction() * limit)

    def one_in(self, odds: int) -> bool:
        return self.fraction() * odds < 1

    def heads(self) -> bool:
        return self.fraction() >= 0.5


class BatchPacker:
    """Searches for packings of `batches`, which need not be all of the sequence's."""

    # The work limit for one capacity, in batches placed. Unlike a time limit, it is the same on
    # every shard, and it keeps a search to some tens of milliseconds.
    most_placements = 8_000

    def __init__(self, jobs: JobSequence, batches: list[Stretch], shards: int) -> None:
        """The batches must come heaviest first."""
        self._jobs = jobs
        self._batches = batches
        self._shards = shards
        self._weights = [jobs.weight(start, stop) for start, stop in batches]
        self._heaviest_jobs = [max(jobs.weights[start:stop]) for start, stop in batches]

    def packings(self, capacity: int, *, brief: bool = False) -> Iterator[CutPlan]:
        """Packings within `capacity` that have fewer cuts than there are shards."""
        dice = Dice(capacity)
        oversized = sum(weight > capacity for weight in self._weights)
        # What a fragment may give up in order to end between classes: all, a little or nothing.
        wastes = [capacity, tolerated(capacity) - capacity, 0]
        for attempt in range(self._attempts(brief)):
            if attempt < _FIXED_ORDERS:
                deferred = oversized if attempt % 2 else 0
                noise = 0
            else:
                # This may also defer some batches that would fit whole.
                most_deferred = oversized + 1 + dice.below(self._shards)
                deferred = dice.below(most_deferred + 1)
                noise = _NOISE_PERCENTS[dice.below(len(_NOISE_PERCENTS))]
            batches = self._ordered(deferred, noise, dice)
            waste = wastes[attempt % len(wastes)]
            places_at_random = noise > 0 and dice.heads()
            packing = self._best_fit(batches, capacity, waste, dice if places_at_random else None)
            if packing is not None:
                yield packing

    def _attempts(self, brief: bool) -> int:
        work_per_attempt = len(self._batches) + self._shards
        attempts = min(self.most_placements // work_per_attempt, _MOST_ORDERS)
        if brief:
            attempts //= _BRIEF_DIVISOR
        return max(attempts, _FIXED_ORDERS)

    def _ordered(self, deferred: int, noise: int, dice: Dice) -> list[Stretch]:
        """The batches by falling size. The first `deferred` have the size of their heaviest job."""
        sizes = self._heaviest_jobs[:deferred] + self._weights[deferred:]
        fraction = dice.fraction  # `dice.below(noise)` would add a call for each batch
        inflated = [size * (100 + int(fraction() * noise)) for size in sizes]
        order = sorted(range(len(sizes)), key=inflated.__getitem__, reverse=True)
        return [self._batches[index] for index in order]

    def _best_fit(
        self, batches: list[Stretch], capacity: int, waste: int, dice: Dice | None
    ) -> CutPlan | None:
        """Put each batch on the fullest shard that it fits, or return None if that fails.

        A batch that fits nowhere is cut to fit the emptiest shard. With `dice` it is at times cut
        to fit a random shard, and now and then even one that fits whole is.
        """
        jobs = self._jobs
        sums = jobs.sums
        rooms = [(capacity, shard) for shard in range(self._shards)]  # kept in rising order
        placed = []  # plain tuples, which are quicker to make, since most attempts fail
        batches_cut = cuts_in_classes = 0
        for start, stop in batches:
            used = []  # these shards are out of `rooms`, so that none gets a second fragment
            while start < stop:
                if not rooms:
                    return None
                rest = sums[stop] - sums[start]
                room, _ = rooms[-1]
                if dice is not None:
                    odds = RANDOM_CUT_ODDS if rest > room else len(batches)
                    if dice.one_in(odds):
                        random_room, _ = rooms[dice.below(len(rooms))]
                        room_for_one_job = min(room, jobs.weights[start])
                        room = max(random_room, room_for_one_job)
                end = stop
                if rest > room:
                    end = jobs.fitting_end(start, stop, room, waste)
                    if end == start:
                        return None
                    if jobs.class_start(end) != end:
                        cuts_in_classes += 1
                weight = sums[end] - sums[start]
                tightest = bisect_left(rooms, (weight, 0))
                room, shard = rooms.pop(tightest)
                used.append((room - weight, shard))
                placed.append((start, end, shard))
                start = end
            if len(used) > 1:
                batches_cut += 1
            for entry in used:
                insort(rooms, entry)

        cuts = len(placed) - len(batches)
        if cuts >= self._shards:
            return None
        least_room, _ = rooms[0]
        fragments = [Fragment(*fragment) for fragment in placed]
        cost = CutCost(batches_cut, cuts_in_classes, cuts)
        return CutPlan(cost, capacity - least_room, fragments)
