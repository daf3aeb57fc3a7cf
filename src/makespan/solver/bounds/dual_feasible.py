"""Bounds for machines with few jobs each, from dual feasible functions.

They are explained in `cpp/bounds/dual_feasible.hpp`, and ignore all constraints.
"""

from makespan._core import DualFeasibleBound
from makespan.model.problem_data import ProblemData

# The bisection ends within this part of the gap, since each step takes about 0.1 ms.
_PARTS_OF_GAP = 256


def dual_feasible_bound(data: ProblemData, lower: int, upper: int) -> int:
    """Raise `lower`, which holds the longest job, past capacities that need too many machines."""
    bound, capacity = DualFeasibleBound(data.durations), lower
    precision = (upper - lower) // _PARTS_OF_GAP
    while upper - lower > precision:
        if bound.machines(capacity) > data.machines:
            lower = capacity + 1
        else:
            upper = capacity
        capacity = (lower + upper) // 2
    return lower
