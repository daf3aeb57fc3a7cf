"""The plain branch and bound: the complete search for jobs that are told apart.

It tries a job on each machine in turn, and skips only a choice that equals a failed one under every
primitive. The kernel, and why its pruning is valid, are in `cpp/search/branch_and_bound.hpp`.
"""

from functools import partial

import numpy as np

from makespan._core import BranchAndBound
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Slices

_SUPPORT = Support(
    "the branch and bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def _decide(context: Context, bisects: bool) -> Steps:
    """Decide one capacity after another: the largest worth deciding, or one halfway there."""
    data = context.data
    state = context.state
    building_work = Slices.BRANCHING_COPIES * context.copy_work
    # Building the kernel takes long on a large problem, so the others first get as much work.
    yield building_work
    while not state.closed:
        low, high = state.targets()
        if bisects and low == high:  # the other search has that capacity
            return
        capacity = state.round_down((low + high) // 2 if bisects else high)
        capacities = np.full(data.machines, capacity, np.int64)
        machines_above = np.zeros(1, np.int32)  # none may pass its capacity
        kernel = BranchAndBound(data.kernel_data(), capacities, machines_above)
        yield from context.decide(kernel, capacity)
        yield building_work


BRANCH_AND_BOUND = Subsolver(partial(_decide, bisects=False), _SUPPORT)
BISECTING_BRANCH_AND_BOUND = Subsolver(partial(_decide, bisects=True), _SUPPORT)
