"""A bound that counts the setups which any solution must pay."""

from bisect import bisect_left

import numpy as np

from makespan._core import add_loads
from makespan.model.problem_data import ProblemData


def setup_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` past the capacities that leave too little room for the setups.

    A job needs room for itself and its setups. Within a capacity, the jobs of a setup need at least
    so many machines as their work takes beside that setup, and each of those pays it.
    """
    assert data.setups is not None
    jobs, setups, costs = data.setups
    initial, alone, work = data.initial_loads(), data.durations.copy(), np.zeros_like(costs)
    add_loads(costs[setups], jobs, alone)
    add_loads(data.durations[jobs], setups, work)
    least_initial = int(initial.min())
    once = data.total + sum(initial.tolist()) + int(costs.sum())
    low = max(bound, int(alone.max()) + least_initial, -(-once // data.machines))
    split = (work + costs > low - least_initial).nonzero()[0]
    large = list(zip(work[split].tolist(), costs[split].tolist(), strict=True))

    def suffices(capacity: int) -> bool:
        room = capacity - least_initial
        again = sum(cost * ((total - 1) // (room - cost)) for total, cost in large)
        return once + again <= data.machines * capacity

    if suffices(low):
        return low
    return low + bisect_left(range(low, data.horizon), True, key=suffices)
