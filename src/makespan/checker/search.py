"""Answers the question of `packing` by a depth-first search through every placement.

It gives up on all but small instances. Its only short cuts are to stop where the work left exceeds
the room left, and not to visit a state twice.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate
from operator import sub
from typing import TypeAlias

import numpy as np

from makespan.checker.arrays import NONE, indices_where
from makespan.checker.fixed_point import Array
from makespan.checker.instance import Instance
from makespan.checker.packing import Answer, ItemLayout, count_range, item_layout, rooms_within
from makespan.checker.rules.apart import ApartCheck
from makespan.checker.rules.contiguous import ContiguousCheck
from makespan.checker.rules.eligible import EligibleCheck
from makespan.checker.rules.moves import MaxMovesCheck
from makespan.checker.rules.resources import resources_of
from makespan.checker.rules.setups import SetupsCheck

# An exhaustive search of more items than this has no hope of ending within its budget.
_MAX_ITEMS = 200
# About a second. A node costs the square of the machines: each child copies and sorts them all.
_BUDGET = 2_000_000

# All that matters of a machine to what can follow, so that equal machines can swap places. It is a
# plain tuple, always unpacked by these names, because a named one slows the search by a third.
_MachineState: TypeAlias = tuple[
    int,  # room
    int,  # jobs: how many it has
    int,  # setups: a bit for each that it has paid
    int,  # apart: a bit for each group of `apart` that it has a job of
    tuple[int, ...],  # resources: what is left of each
    int,  # number: NONE unless a rule tells machines apart by their numbers
]


@dataclass(slots=True)
class _ItemNeeds:
    """What an item brings to a machine."""

    size: int
    jobs: int
    setups: int = 0  # as bits
    apart: int = 0  # as bits
    uses: tuple[int, ...] = ()
    eligible: frozenset[int] | None = None
    # What it costs to move its jobs, by the machine that they were on.
    costs_by_home: Counter[int] = field(default_factory=Counter)

    def move_cost(self, machine: int) -> int:
        """What it costs to have the item on this machine."""
        return self.costs_by_home.total() - self.costs_by_home[machine]


def fit_by_search(instance: Instance, capacities: Array) -> Array | Answer:
    """An assignment that may fit the capacities, or what is known without one."""
    most_nodes = _BUDGET // (instance.machines + 2) ** 2
    if most_nodes == 0 or instance.find(ContiguousCheck) is not None:
        return Answer.UNKNOWN
    layout = item_layout(instance)
    if len(layout.sizes) > instance.machines + _MAX_ITEMS:
        return Answer.UNKNOWN
    search = _PlacementSearch(instance, _item_needs(instance, layout))
    found = search.run(_empty_machines(instance, capacities), most_nodes)
    if isinstance(found, Answer):
        return found
    return np.asarray(np.array(found)[layout.item_of])


class _PlacementSearch:
    """Tries each item, in order, on each machine."""

    def __init__(self, instance: Instance, items: list[_ItemNeeds]) -> None:
        self._items = items
        self._fewest_jobs, self._most_jobs = count_range(instance)
        setups = instance.find(SetupsCheck)
        self._setup_costs: list[int] = [] if setups is None else setups.costs.tolist()
        max_moves = instance.find(MaxMovesCheck)
        self._move_budget = 0 if max_moves is None else max_moves.budget()

    def run(self, empty: list[_MachineState], most_nodes: int) -> tuple[int, ...] | Answer:
        """The machine of each item."""
        items = self._items
        budget = self._move_budget
        start = []
        for index, machine in enumerate(empty):  # the first items are what is pinned
            with_pins = self._placed(items[index], machine)
            budget -= items[index].move_cost(index)
            if with_pins is None or budget < 0:
                return Answer.INFEASIBLE
            start.append(with_pins)

        sizes = [item.size for item in items]
        work_from = list(accumulate(reversed(sizes)))[::-1]
        seen = set()
        # A node has the machines of the items so far, the machines' states, and the budget left.
        stack = [(tuple(range(len(start))), start, budget)]
        for _ in range(most_nodes):
            if not stack:
                return Answer.INFEASIBLE
            chosen, machines, budget = stack.pop()
            depth = len(chosen)
            if depth == len(items):
                if all(jobs >= self._fewest_jobs for _, jobs, *_ in machines):
                    return chosen
                continue
            if self._usable_room(machines) < work_from[depth]:
                continue

            item = items[depth]
            for index, machine in enumerate(machines):
                unspent = budget
                if item.costs_by_home:
                    unspent -= item.move_cost(index)
                    if unspent < 0:
                        continue
                after = self._placed(item, machine)
                if after is None:
                    continue
                child = machines.copy()
                child[index] = after
                state = (depth, unspent, *sorted(child))
                if state not in seen:
                    seen.add(state)
                    stack.append(((*chosen, index), child, unspent))
        return Answer.UNKNOWN

    def _usable_room(self, machines: list[_MachineState]) -> int:
        """The room of the machines that could still take the last item, which is the shortest."""
        shortest = self._items[-1].size
        usable = 0
        for room, jobs, _, _, _, _ in machines:
            if room >= shortest and jobs < self._most_jobs:
                usable += room
        return usable

    def _placed(self, item: _ItemNeeds, machine: _MachineState) -> _MachineState | None:
        """The machine with the item on it, or None if it cannot take it."""
        room, jobs, setups, apart, resources, number = machine
        room -= item.size
        jobs += item.jobs
        unpaid = item.setups & ~setups
        while unpaid:
            setup = unpaid.bit_length() - 1
            room -= self._setup_costs[setup]
            unpaid ^= 1 << setup
        if room < 0 or jobs > self._most_jobs or apart & item.apart:
            return None
        if item.eligible is not None and number not in item.eligible:
            return None
        if resources:
            resources = tuple(map(sub, resources, item.uses))
            if min(resources) < 0:
                return None
        setups |= item.setups
        apart |= item.apart
        return room, jobs, setups, apart, resources, number


def _empty_machines(instance: Instance, capacities: Array) -> list[_MachineState]:
    has_eligibility = instance.find(EligibleCheck) is not None
    has_budget = instance.find(MaxMovesCheck) is not None
    limits = [resource.limits().tolist() for resource in resources_of(instance)]
    machines = []
    for index, room in enumerate(rooms_within(instance, capacities).tolist()):
        resources = tuple(limit[index] for limit in limits)
        number = index if has_eligibility or has_budget else NONE
        machines.append((room, 0, 0, 0, resources, number))
    return machines


def _item_needs(instance: Instance, layout: ItemLayout) -> list[_ItemNeeds]:
    job_counts = np.bincount(layout.item_of, minlength=len(layout.sizes))
    items = list(map(_ItemNeeds, layout.sizes.tolist(), job_counts.tolist()))
    item_of = [items[index] for index in layout.item_of.tolist()]

    for resource in resources_of(instance):
        for item, use in zip(items, layout.sums(resource.uses).tolist(), strict=True):
            item.uses += (use,)

    setups = instance.find(SetupsCheck)
    if setups is not None:
        for job, setup in setups.needs.memberships():
            item_of[job].setups |= 1 << setup

    apart = instance.find(ApartCheck)
    if apart is not None:
        for job, group in apart.groups.memberships():
            item_of[job].apart |= 1 << group

    eligible = instance.find(EligibleCheck)
    if eligible is not None:
        for item, allowed in zip(item_of, eligible.allowed, strict=True):
            if not allowed:
                continue  # the job may go anywhere
            if item.eligible is None:
                item.eligible = allowed
            else:
                item.eligible &= allowed

    max_moves = instance.find(MaxMovesCheck)
    if max_moves is not None:
        for job in indices_where(instance.homes != NONE):
            home = int(instance.homes[job])
            item_of[job].costs_by_home[home] += int(max_moves.costs.uses[job])
    return items
