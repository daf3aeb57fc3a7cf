"""Uses the configuration LP: first to raise the bound, then to round its solution into plans."""

from collections.abc import Generator
from itertools import count
from random import Random

import numpy as np

from makespan.bounds.configuration import Master, Pattern, Pricing
from makespan.model.arrays import Floats, Times
from makespan.search.context import Context, Search, Standing
from makespan.search.dive import Dive, Finish

# Limits on sizes times capacity, which is the table that prices a pattern, on the LP's rows, and on
# the distinct durations that are worth rounding to so few.
_MOST_CELLS = 16_000_000
_MOST_SIZES = 1_200
_MOST_DURATIONS = 50_000


def fractional(context: Context, seed: int, finish: Finish) -> Search:
    instance, board = context.instance, context.board
    durations = instance.durations
    distinct = np.count_nonzero(durations[1:] != durations[:-1])
    if distinct + (instance.machines if instance.limits else 0) > _MOST_DURATIONS:
        return
    coarse = _Coarse(context)
    if len(coarse.sizes) == 0:
        return
    patterns = yield from _raise_bound(coarse, board, instance.machines)
    if coarse.unit != board.step or instance.limits is not None:
        return
    random = Random(seed)
    for turn in count():
        low, high = (target // board.step for target in board.targets())
        capacity = low + (high - low) * (0, 1, 0, 2, 4)[turn % 5] // 4
        master = coarse.master(patterns, capacity)
        yield 0
        if (yield from master.suffices(capacity, instance.machines)):
            patterns = list(master.patterns)
            yield from Dive(context, master, capacity, random if turn else None).run(finish)


class _Coarse:
    """The jobs, and any initial loads, in whole `unit`s.

    They are rounded down and freed of all limits, so whatever fitted before still fits.
    """

    def __init__(self, context: Context) -> None:
        instance, board = context.instance, context.board
        durations = instance.durations
        if instance.limits is not None:
            durations = np.concatenate((durations, instance.limits.initial))
        distinct, repeats = np.unique(durations, return_counts=True)
        self.unit = board.step
        while True:
            kept = distinct >= self.unit
            sizes, firsts = np.unique(distinct[kept] // self.unit, return_index=True)
            supply = np.add.reduceat(repeats[kept], firsts)
            self.top = board.plan.makespan // self.unit
            lots = int(np.ceil(1 + np.log2(np.minimum(supply, self.top // sizes))).sum())
            excess = max(lots * self.top / _MOST_CELLS, len(sizes) / _MOST_SIZES)
            if excess <= 1:
                break
            self.unit = max(self.unit + board.step, int(self.unit * excess * 1.05))
        self.sizes: Times = sizes[::-1].copy()
        self.supply: Times = supply[::-1].copy()

    def master(self, patterns: list[Pattern], capacity: int) -> Master:
        sizes, master = self.sizes.tolist(), Master(self.sizes, self.supply)
        master.add(one for one in patterns if sum(sizes[at] * jobs for at, jobs in one) <= capacity)
        return master


def _raise_bound(
    coarse: _Coarse, board: Standing, machines: int
) -> Generator[int, None, list[Pattern]]:
    """Prove each capacity that the LP can to be too small. Returns the patterns that it used."""
    master, reach, ceiling = coarse.master([], 0), 0, coarse.top
    while not board.settled:
        low, high = (target // coarse.unit for target in board.targets())
        high = min(high, ceiling)
        if low > high:
            break
        capacity = low + min(reach, (high - low) // 2)
        if (yield from master.suffices(capacity, machines)) or master.proof is None:
            ceiling = capacity - 1
            if ceiling >= low:
                master = coarse.master(master.patterns, low)
        else:
            board.prove((capacity + 1) * coarse.unit)
            yield from _stretch(coarse, board, machines, master.proof, capacity, high)
            reach = 2 * reach + (reach > 0 or high - low > 8)
    return master.patterns


def _stretch(
    coarse: _Coarse, board: Standing, machines: int, duals: Floats, refuted: int, high: int
) -> Search:
    """The duals that refute one capacity often refute the next ones too."""
    reach = 1
    while refuted + reach <= high:
        yield 0
        total, most = Pricing(coarse.sizes, coarse.supply, refuted + reach).worth(duals)
        if total <= machines * most:
            return
        refuted, reach = refuted + reach, 2 * reach
        board.prove((refuted + 1) * coarse.unit)
