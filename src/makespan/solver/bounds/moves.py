"""Bounds from the cost of the moves that a capacity forces. See `cpp/bounds/moves.hpp`."""

from bisect import bisect_left

from makespan._core import MoveBound
from makespan.model.problem_data import ProblemData


def least_moves(data: ProblemData, capacity: int) -> int:
    """No solution within the capacity has moves that cost less."""
    return MoveBound(data.kernel_data()).at_root(capacity)


def move_budget_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` past the capacities that the move budget cannot reach."""
    if data.moves is None or (budget := data.moves.budget) is None:
        return bound
    moves = MoveBound(data.kernel_data())
    if moves.at_root(bound) <= budget:
        return bound
    stride = data.longest + 1
    while bound + stride < data.horizon and moves.at_root(bound + stride) > budget:
        stride *= 4
    capacities = range(bound, min(bound + stride, data.horizon))
    return bound + bisect_left(capacities, True, key=lambda c: moves.at_root(c) <= budget)
