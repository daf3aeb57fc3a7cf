"""Hall's condition: the jobs that can go only to a set of machines must fit on those machines.

Any set gives a valid argument, and it is made in integers. Floating point only chooses the sets,
which are the first k machines of an order, for every k.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Indices, Times
from makespan.model.loads import add_up
from makespan.model.primitives import Pairs
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support

SUPPORT = Support(
    "the bound from machine sets",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)
# Which jobs are confined to a set depends neither on speeds nor on the jobs' order.
_CONFINING = Support(
    "finding confined jobs",
    {
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
        "contiguous",
    },
)

# The order of the machines rarely changes after this many rounds of proportional allocation.
_MOST_ROUNDS = 60
# A large problem gets as many rounds as visit this many pairs, which takes about 50 ms.
_PAIRS_VISITED = 4_000_000
# No weight changes by more than this factor in a round, which keeps all within a float's range.
_LARGEST_CHANGE = 16.0
# The dearer arguments look at only so many resources, or many of those would take seconds.
MOST_RESOURCES = 4


class MachineSets(NamedTuple):
    """The jobs that can go only to the machines `order[: k + 1]` add up to `confined[k]`."""

    order: Indices
    confined: list[int]


def machine_set_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` to the mean load of the set that is most in demand."""
    SUPPORT.require(data)
    initial = data.initial_loads()
    rooms = np.maximum(0, bound - initial)
    for order, confined in confined_work(data, data.durations, rooms):
        initial_totals = accumulate(initial[order].tolist())
        for last, initial_total in enumerate(initial_totals):
            mean_load = divide_up(initial_total + confined[last], last + 1)
            if mean_load > bound:
                bound = mean_load
    if data.eligible is not None and data.initial is not None:
        # A job starts no sooner than the least initial load of the machines that it may go to.
        jobs, machines = data.eligible
        earliest_start = np.full(data.jobs, data.horizon)
        np.minimum.at(earliest_start, jobs, initial[machines])
        earliest_end = earliest_start[jobs] + data.durations[jobs]
        bound = max(bound, int(earliest_end.max()))
    return bound


def confined_work(data: ProblemData, sizes: Times, rooms: Times) -> Iterator[MachineSets]:
    """Sets that are likely to be overloaded, where jobs have these sizes and machines these rooms.

    A job is confined by its eligibility, or by needing more of a resource than the others have.
    """
    _CONFINING.require(data)
    if data.eligible is not None:
        order = _most_wanted_first(data.eligible, sizes, rooms)
        place_of_machine = np.argsort(order).astype(np.int32)
        last_place = data.unplaced()
        np.maximum.at(last_place, data.eligible.jobs, place_of_machine[data.eligible.others])
        last_place[last_place < 0] = data.machines - 1  # these jobs may go anywhere
        yield _machine_sets(order, sizes, last_place)
    if data.resources is not None:
        for column in data.resources.scarcest(MOST_RESOURCES):
            uses = data.resources.uses[:, column]
            limits = data.resources.limits[:, column]
            if limits.min() < limits.max():
                order = np.argsort(-limits, kind="stable").astype(np.int32)
                large_enough = np.searchsorted(-limits[order], -uses, "right")
                last_place = np.maximum(large_enough - 1, 0).astype(np.int32)
                yield _machine_sets(order, sizes, last_place)


def _machine_sets(order: Indices, sizes: Times, last_place: Indices) -> MachineSets:
    """`last_place` has, for each job, the place in the order of the last machine that admits it."""
    work = add_up(sizes, last_place, len(order))
    return MachineSets(order, list(accumulate(work.tolist())))


def _most_wanted_first(eligible: Pairs, sizes: Times, rooms: Times) -> Indices:
    """Proportional allocation, which approaches the best split of jobs into fractions.

    Each job is split over its machines by their weights, and each weight is then scaled by its
    machine's room over its load. The weights fall fastest in the set that is most overloaded.
    """
    jobs = eligible.jobs.astype(np.intp)
    machines = eligible.others.astype(np.intp)
    pair_sizes = sizes[jobs].astype(float)
    weights = np.ones(len(rooms))
    rounds = max(1, min(_MOST_ROUNDS, _PAIRS_VISITED // len(jobs)))
    for _ in range(rounds):
        pair_weights = weights[machines]
        job_weights = np.bincount(jobs, pair_weights)
        fractions = pair_sizes * pair_weights / job_weights[jobs]
        loads = np.bincount(machines, fractions, len(rooms))
        change = (rooms + 0.5) / (loads + 0.5)  # the halves keep it from 0 and from infinity
        weights *= change.clip(1 / _LARGEST_CHANGE, _LARGEST_CHANGE)
    return np.argsort(weights, kind="stable").astype(np.int32)
