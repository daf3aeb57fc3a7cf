"""The plain branch and bound: the complete search that supports every side constraint.

The method, and why its pruning is valid, are explained in `cpp/search/branch_and_bound.hpp`.
"""

from functools import partial

import numpy as np

from makespan._core import BranchAndBound
from makespan.model.problem_data import ASSIGNMENT_PRIMITIVES
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Slices


def _decide(context: Context, halves: int) -> Steps:
    """Decide one capacity after another: the largest worth deciding, or one halfway there."""
    data, state = context.data, context.state
    # Building the kernel takes long on a large problem, so the others first get as much work.
    yield Slices.BRANCHING_COPIES * context.copy_work
    while not state.closed:
        low, high = state.targets()
        if low == high and halves < 2:
            return
        capacity = state.round_down(low + (high - low) * halves // 2)
        capacities = np.full(data.machines, capacity, np.int64)
        kernel = BranchAndBound(data.kernel_data(), capacities, np.zeros(1, np.int32))
        yield from context.decide(kernel, capacity)
        yield Slices.BRANCHING_COPIES * context.copy_work


BRANCH_AND_BOUND = Subsolver(partial(_decide, halves=2), ASSIGNMENT_PRIMITIVES)
BISECTING_BRANCH_AND_BOUND = Subsolver(partial(_decide, halves=1), ASSIGNMENT_PRIMITIVES)
