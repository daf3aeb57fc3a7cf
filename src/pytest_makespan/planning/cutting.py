"""Splits a layout evenly with as little cutting as it can find."""

import heapq
from bisect import bisect_left
from itertools import pairwise

import numpy as np

import makespan
from pytest_makespan.planning.idle import occupy
from pytest_makespan.planning.layout import Layout, Run, Span
from pytest_makespan.planning.pouring import Damage, Packing, Pourer
from pytest_makespan.planning.suite import Integers


def assign(weights: list[int], shards: int, *, contiguous: bool = False) -> list[int]:
    """The shard of each job."""
    plan = makespan.solve(np.array(weights), shards, contiguous=contiguous)
    assignment: list[int] = plan.assignment.tolist()
    return assignment


def split(layout: Layout, shards: int) -> Integers:
    """The shard of each job: none of the shards without one, none with two runs of a unit."""
    bound = int(makespan.lower_bound(np.array(layout.weights), shards))
    edges = np.array(layout.edges)
    plan = makespan.solve(np.add.reduceat(layout.weights, edges[:-1]), shards)
    # The usual outcome, and the only one for very many units: so it takes no object for each.
    if plan.makespan <= _even(bound) and plan.loads.all():
        return np.repeat(plan.assignment, np.diff(edges))
    dealt = zip(layout.units(), plan.assignment.tolist(), strict=True)
    whole = Packing(Damage(0, 0, 0), int(plan.makespan), [Run(*unit, to) for unit, to in dealt])
    runs = sorted(_cut(layout, whole, bound, shards))
    return np.repeat([run.shard for run in runs], [run.stop - run.start for run in runs])


def _cut(layout: Layout, whole: Packing, bound: int, shards: int) -> list[Run]:
    """Runs that cover the layout, where `whole` is uneven or leaves a shard idle."""
    units, runs = layout.units(), whole.runs
    if whole.makespan <= _even(bound):
        return occupy(layout, runs, shards)
    # The least loaded shard always has room for a crumb, so crumbs can wait until the end.
    crumb = _even(bound) - layout.sums[-1] // shards
    large = [unit for unit in units if layout.weight(unit) > crumb]
    best = _least_damage(Pourer(layout, large, shards), whole, bound)
    if best is not whole:
        crumbs = [unit for unit in units if layout.weight(unit) <= crumb]
        runs = _polished(layout, _topped_up(layout, best.runs, crumbs, shards), shards)
    poured = _rated(layout, occupy(layout, runs, shards), shards)
    # The search is a heuristic. The best consecutive split is exact, and now and then better.
    rivals = _rated(layout, _consecutive(layout, shards), shards), poured
    limit = _even(min(rival.makespan for rival in rivals))
    if poured.makespan <= _even(bound):
        limit = _even(bound)
    return min((rival for rival in rivals if rival.makespan <= limit), key=lambda r: r[:2]).runs


def _even(best: int) -> int:
    """A split counts as even up to 1% above the best: timings are not repeatable beyond that."""
    return best + best // 100


def _least_damage(pourer: Pourer, whole: Packing, bound: int) -> Packing:
    limit = _even(bound)
    found = list(pourer.packings(limit))
    if not found:  # The bound is out of reach, so the best that can be reached takes its place.
        quickest = _tightened(pourer, whole, limit, None)
        limit = _even(quickest.makespan)
        if whole.makespan <= limit:
            return whole
        found = [quickest, *pourer.packings(limit)]
    best = min(found)
    return _tightened(pourer, best, bound, best.damage)


def _tightened(pourer: Pourer, best: Packing, low: int, allowed: Damage | None) -> Packing:
    """Bisect the capacity between `low` and the best makespan, with no more than that damage.

    Where the damage is settled, less than 1% is left to gain, which is worth only a brief search.
    """
    while best.makespan - low > low // 500 + 1:
        capacity = (low + best.makespan) // 2
        for packing in pourer.packings(capacity, brief=allowed is not None):
            if allowed is None or packing.damage <= allowed:
                best = packing
                break
        else:
            low = capacity
    return best


def _topped_up(layout: Layout, runs: list[Run], crumbs: list[Span], shards: int) -> list[Run]:
    """Add the crumbs, heaviest first, each to the least loaded shard."""
    loads = sorted((load, shard) for shard, load in enumerate(layout.loads(runs, shards)))
    runs = list(runs)
    for crumb in sorted(crumbs, key=layout.weight, reverse=True):
        load, shard = loads[0]
        heapq.heapreplace(loads, (load + layout.weight(crumb), shard))
        runs.append(Run(*crumb, shard))
    return runs


def _polished(layout: Layout, runs: list[Run], shards: int) -> list[Run]:
    """The same pieces, dealt anew by the solver if that is no worse."""
    dealt = _balanced(layout, [(run.start, run.stop) for run in runs], shards)
    apart = len({(layout.unit_of(run.start), run.shard) for run in dealt}) == len(dealt)
    better = max(layout.loads(dealt, shards)) <= max(layout.loads(runs, shards))
    return dealt if apart and better else runs


def _balanced(layout: Layout, spans: list[Span], shards: int) -> list[Run]:
    assignment = assign([layout.weight(span) for span in spans], shards)
    return [Run(*span, shard) for span, shard in zip(spans, assignment, strict=True)]


def _consecutive(layout: Layout, shards: int) -> list[Run]:
    assignment = assign(layout.weights, shards, contiguous=True)
    edges = sorted({*layout.edges, *(bisect_left(assignment, shard) for shard in range(shards))})
    return [Run(start, stop, assignment[start]) for start, stop in pairwise(edges)]


def _rated(layout: Layout, runs: list[Run], shards: int) -> Packing:
    cuts = {run.start for run in runs}.difference(layout.edges)
    damage = Damage(
        len(set(map(layout.unit_of, cuts))), len(cuts.difference(layout.seams)), len(cuts)
    )
    return Packing(damage, max(layout.loads(runs, shards)), runs)
