"""A bound that counts the setups which any solution must pay.

A job needs room for itself and its setups. And within a capacity, the jobs of a setup need at least
so many machines as their work takes beside that setup. Each of those machines pays it, and the
capacity fails if all machines together have no room for that.
"""

from bisect import bisect_left

import numpy as np

from makespan.model.loads import add_up
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support

SUPPORT = Support(
    "the setup bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def setup_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` past the capacities that leave too little room. The jobs need no order."""
    SUPPORT.require(data)
    assert data.setups is not None
    jobs, setups, costs = data.setups
    least_initial = int(data.initial_loads().min())
    with_own_setups = data.durations + add_up(costs[setups], jobs, data.jobs)
    paying_once = data.total_with_initial + int(costs.sum())
    longest_end = least_initial + int(with_own_setups.max())
    low = max(bound, longest_end, divide_up(paying_once, data.machines))

    # Only a setup whose jobs do not fit on one machine must be paid again.
    work = add_up(data.durations[jobs], setups, len(costs))
    split = np.flatnonzero(work + costs > low - least_initial)
    split_setups = list(zip(work[split].tolist(), costs[split].tolist(), strict=True))

    def has_room(capacity: int) -> bool:
        room = capacity - least_initial
        total = paying_once
        for setup_work, cost in split_setups:
            further_machines = (setup_work - 1) // (room - cost)
            total += cost * further_machines
        return total <= data.machines * capacity

    if has_room(low):
        return low
    return low + bisect_left(range(low, data.horizon), True, key=has_room)
