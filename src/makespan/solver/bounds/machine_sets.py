"""Hall's condition: the jobs that can go only to a set of machines must fit on those machines.

Any set gives a valid argument, and it is made in integers. Floating point only chooses the sets,
which are the first k machines of an order, for every k.
"""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from makespan._core import add_loads
from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData

# The rounds of proportional allocation. The order of the machines rarely changes after the most,
# and a large problem gets as many as visit this many pairs, which takes about 50 ms.
_MOST_ROUNDS, _PAIRS_VISITED = 60, 4_000_000
# No weight changes by more than this factor in a round, which keeps all within a float's range.
_LARGEST_CHANGE = 16.0


def machine_set_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` to the mean load of the set that is most in demand."""
    initial = data.initial_loads()
    for order, confined in confined_work(data, data.durations, np.maximum(0, bound - initial)):
        held = zip(accumulate(initial[order].tolist()), confined, strict=True)
        bound = max(bound, *(-(-(a + b) // size) for size, (a, b) in enumerate(held, 1)))
    if data.eligible is not None and data.initial is not None:
        jobs, machines = data.eligible
        earliest = np.full(data.jobs, data.horizon)
        np.minimum.at(earliest, jobs, initial[machines])
        bound = max(bound, int((earliest[jobs] + data.durations[jobs]).max()))
    return bound


def confined_work(
    data: ProblemData, sizes: Times, rooms: Times
) -> Iterator[tuple[Indices, list[int]]]:
    """Orders of the machines, each with the total size of the jobs confined to its first k + 1.

    A job is confined by its eligibility, or by needing more of a resource than the others have.
    """

    def totals(last_place: Indices) -> list[int]:
        add_loads(sizes, last_place, work := np.zeros(data.machines, np.int64))
        return list(accumulate(work.tolist()))

    if data.eligible is not None:
        order = _most_wanted_first(data, sizes, rooms)
        places = np.argsort(order).astype(np.int32)[data.eligible.others]
        np.maximum.at(last := data.unplaced(), data.eligible.jobs, places)
        yield order, totals(np.where(last < 0, np.int32(data.machines - 1), last))
    if data.resources is not None:
        for uses, limits in zip(data.resources.uses.T, data.resources.limits.T, strict=True):
            if np.ptp(limits):
                order = np.argsort(-limits, kind="stable").astype(np.int32)
                large_enough = np.searchsorted(-limits[order], -uses, "right")
                yield order, totals(np.maximum(large_enough - 1, 0).astype(np.int32))


def _most_wanted_first(data: ProblemData, sizes: Times, rooms: Times) -> Indices:
    """Proportional allocation, which approaches the best split of jobs into fractions.

    Each job is split over its machines by their weights, and each weight is then scaled by its
    machine's room over its load. The weights fall fastest in the set that is most overloaded.
    """
    assert data.eligible is not None
    jobs, machines = data.eligible.jobs.astype(np.intp), data.eligible.others.astype(np.intp)
    weights, amounts, room = np.ones(data.machines), sizes[jobs].astype(float), rooms + 0.5
    for _ in range(max(1, min(_MOST_ROUNDS, _PAIRS_VISITED // len(jobs)))):
        own = weights[machines]
        loads = np.bincount(machines, amounts * own / np.bincount(jobs, own)[jobs], data.machines)
        weights *= (room / (loads + 0.5)).clip(1 / _LARGEST_CHANGE, _LARGEST_CHANGE)
    return np.argsort(weights, kind="stable").astype(np.int32)
