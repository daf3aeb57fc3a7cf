"""Bounds for machines with few jobs each, from dual feasible functions.

Such a function gives each duration a value, so that no set of jobs within the capacity is worth
more than one machine. The jobs then need at least as many machines as they are worth. The functions
that are tried are in `cpp/bounds/dual_feasible.hpp`.
"""

from makespan._core import DualFeasibleBound
from makespan.model.problem_data import ProblemData
from makespan.model.support import PLAIN_ONLY

# The bisection ends within this part of the gap, since each step takes about 0.1 ms.
_PARTS_OF_GAP = 256


def machines_needed(data: ProblemData, capacity: int) -> int:
    """A lower bound on the machines of this capacity, which must hold the longest job."""
    PLAIN_ONLY.require(data)
    return DualFeasibleBound(data.durations).machines(capacity)


def dual_feasible_bound(data: ProblemData, lower: int, upper: int) -> int:
    """Raise `lower`, which holds the longest job, past capacities that need too many machines."""
    PLAIN_ONLY.require(data)
    kernel = DualFeasibleBound(data.durations)
    precision = (upper - lower) // _PARTS_OF_GAP
    capacity = lower
    while upper - lower > precision:
        if kernel.machines(capacity) > data.machines:
            lower = capacity + 1
        else:
            upper = capacity
        capacity = (lower + upper) // 2
    return lower
