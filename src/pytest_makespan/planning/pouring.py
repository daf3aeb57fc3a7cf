"""Packs units into shards of a given capacity, and cuts those that fit nowhere.

Units are taken one by one. One that fits goes whole to the fullest shard that has room; one that
does not is poured over several, a run to each. So the order decides what is cut. To cut the
fewest, it is best to hold back the heaviest; and a unit that is to be cut should have its turn
before the units that are lighter than its heaviest job, which can fill the gaps that it leaves.
The problem is NP-hard, so a fixed number of such orders is tried, most of them perturbed.
"""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

from pytest_makespan.planning.layout import Layout, Run, Span

_PLACEMENTS = 8_000
_LEAST_ORDERS, _MOST_ORDERS = 6, 600

Draw = Callable[[int], int]


class Damage(NamedTuple):
    """What a packing's cuts cost, the gravest first."""

    units_cut: int
    cuts_in_classes: int
    cuts: int


class Packing(NamedTuple):
    damage: Damage
    makespan: int
    runs: list[Run]


class Pourer:
    """Searches for packings of `units`, which need not be all of the layout's."""

    def __init__(self, layout: Layout, units: list[Span], shards: int) -> None:
        self._layout = layout
        self._units = sorted(units, key=layout.weight, reverse=True)
        self._weights = [layout.weight(unit) for unit in self._units]
        self._peaks = [max(layout.weights[start:stop]) for start, stop in self._units]
        self._shards = shards

    def packings(self, capacity: int, *, brief: bool = False) -> Iterator[Packing]:
        """Packings within `capacity` that have fewer cuts than there are shards."""
        random = Random(capacity).random  # the one method whose stream Python promises to keep

        def draw(choices: int) -> int:
            return int(random() * choices)

        heavy = sum(weight > capacity for weight in self._weights)
        orders = min(_PLACEMENTS // (len(self._units) + self._shards), _MOST_ORDERS)
        for attempt in range(max(orders // 4 if brief else orders, _LEAST_ORDERS)):
            plain = attempt < _LEAST_ORDERS
            held = heavy * (attempt % 2) if plain else draw(heavy + 2 + draw(self._shards))
            noise = 0 if plain else (0, 20, 100, 400)[draw(4)]
            ranks = [
                size * (100 + draw(noise)) for size in self._peaks[:held] + self._weights[held:]
            ]
            order = sorted(range(len(ranks)), key=ranks.__getitem__, reverse=True)
            spare = (capacity, capacity // 100, 0)[attempt % 3]
            wander = draw if noise and draw(2) else None
            if packing := self._pour([self._units[i] for i in order], capacity, spare, wander):
                yield packing

    def _pour(
        self, units: list[Span], capacity: int, spare: int, wander: Draw | None
    ) -> Packing | None:
        """Each run is as long as the emptiest shard allows, or sometimes one picked by `wander`."""
        layout = self._layout
        rooms = [(capacity, shard) for shard in range(self._shards)]
        runs = []
        units_cut = cuts_in_classes = 0
        for start, stop in units:
            visited = []
            while start < stop and rooms:
                end, room, rest = stop, rooms[-1][0], layout.weight((start, stop))
                if wander and not wander(3 if rest > room else len(units)):
                    room = max(rooms[wander(len(rooms))][0], min(room, layout.weights[start]))
                if rest > room:
                    end = layout.reach(start, stop, room, spare)
                    if end == start:
                        return None
                    cuts_in_classes += layout.seam_before(end) != end
                weight = layout.weight((start, end))
                room, shard = rooms.pop(bisect_left(rooms, (weight, 0)))
                visited.append((room - weight, shard))
                runs.append(Run(start, end, shard))
                start = end
            if start < stop:
                return None
            units_cut += len(visited) > 1
            for entry in visited:
                insort(rooms, entry)
        damage = Damage(units_cut, cuts_in_classes, len(runs) - len(units))
        return Packing(damage, capacity - rooms[0][0], runs) if damage.cuts < self._shards else None
