"""A bound on the number of like machines from how setups link them.

Join each machine with each setup that it pays. The graph falls into connected *components*, and
each holds all jobs of its setups. One with s setups and m machines has at least s + m - 1 edges,
which are payments. Each setup is also paid as often as its jobs alone need machines, and any
further payment costs no less than the component's cheapest setup. All of that must fit on the m
machines, which gives a least m for each set of setups. The bound is the least sum of those over all
ways to split the setups into sets.

Jobs without a setup are left out. If a job has several, no bound is given.
"""

from typing import NamedTuple

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support
from makespan.solver.bounds.dual_feasible import machines_needed

_SUPPORT = Support(
    "the bound from components of setups", {"cardinality", "resources", "conflicts", "setups"}
)

_MOST_SETUPS = 10  # the splits take 3 to this power steps, or ten milliseconds


class _Family(NamedTuple):
    """The jobs of one setup."""

    cost: int
    work: int
    machines: int  # that they need alone


def machines_by_components(data: ProblemData, capacity: int) -> int:
    """How many machines like the first the sorted jobs need, or 0. Each must fit on one alone."""
    _SUPPORT.require(data)
    if data.setups is None:
        return 0
    jobs, setups, costs = data.setups
    needed_setups = np.unique(setups).tolist()
    if len(needed_setups) > _MOST_SETUPS or np.bincount(jobs).max(initial=0) > 1:
        return 0
    families = []
    for setup in needed_setups:
        cost = costs.item(setup)
        alone = ProblemData(data.durations[np.sort(jobs[setups == setup])], 1)
        machines = 1
        if alone.total > capacity - cost >= alone.longest:
            machines = machines_needed(alone, capacity - cost)
        families.append(_Family(cost, alone.total, machines))

    least = [0]  # for each set of families, which is given by the bits of the index
    for chosen in range(1, 1 << len(families)):
        members = [family for bit, family in enumerate(families) if chosen >> bit & 1]
        machines = _machines_if_connected(members, capacity)
        part = (chosen - 1) & chosen
        while part > chosen - part:  # each split in two, once
            machines = min(machines, least[part] + least[chosen - part])
            part = (part - 1) & chosen
        least.append(machines)
    return least[-1]


def _machines_if_connected(families: list[_Family], capacity: int) -> int:
    """The least m with load + max(0, s + m - 1 - payments) * cheapest <= m * capacity."""
    payments = sum(family.machines for family in families)
    load = sum(family.work + family.machines * family.cost for family in families)
    cheapest = min(family.cost for family in families)
    machines = max(family.machines for family in families)
    machines = max(machines, divide_up(load, max(1, capacity)))
    if capacity > cheapest:
        linked_load = load + (len(families) - 1 - payments) * cheapest
        machines = max(machines, divide_up(linked_load, capacity - cheapest))
    return machines
