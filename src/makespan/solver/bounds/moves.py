"""Bounds from the cost of the moves that a capacity forces.

A machine whose previous jobs pass the capacity must shed the excess. That costs no less than if
jobs could be shed in fractions, the cheapest for their length first. See `cpp/bounds/moves.hpp`.
"""

from bisect import bisect_left

from makespan._core import MoveBound
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

SUPPORT = Support(
    "the bound from the move budget",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)
# A capacity is a load, so this bound does not depend on the speeds.
_LEAST_MOVES = Support(
    "the bound on moves",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)

_STRIDE_GROWTH = 4  # so that a few steps find a capacity that the budget reaches


def least_moves(data: ProblemData, capacity: int) -> int:
    """A lower bound on the cost of the moves of any solution with all loads within the capacity."""
    _LEAST_MOVES.require(data)
    return MoveBound(data.kernel_data()).at_root(capacity)


def move_budget_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` past the capacities that the move budget cannot reach."""
    SUPPORT.require(data)
    if data.moves is None or data.moves.budget is None:
        return bound
    budget = data.moves.budget
    kernel = MoveBound(data.kernel_data())

    def is_affordable(capacity: int) -> bool:
        return kernel.at_root(capacity) <= budget

    if is_affordable(bound):
        return bound
    horizon = data.horizon
    stride = data.longest + 1
    while bound + stride < horizon and not is_affordable(bound + stride):
        stride *= _STRIDE_GROWTH
    capacities = range(bound, min(bound + stride, horizon))
    return bound + bisect_left(capacities, True, key=is_affordable)
