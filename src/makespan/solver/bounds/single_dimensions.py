"""Bounds on the number of like machines that each look at one dimension alone.

Any packing is also one of the jobs' durations, of their counts, and of their uses of each resource.
So the bounds of plain bin packing hold for each of those, whatever the other primitives forbid or
add to a load.
"""

import numpy as np

from makespan.model.arrays import Times
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.bounds.dual_feasible import machines_needed
from makespan.solver.bounds.infeasibility import dimensions

_SUPPORT = Support(
    "the bounds on single dimensions", {"cardinality", "resources", "conflicts", "setups"}
)


def machines_by_dimensions(data: ProblemData, capacity: int) -> int:
    """How many machines like the first the jobs need. Each must fit on one alone."""
    _SUPPORT.require(data)
    needed = _machines_for(data.durations, capacity)
    for sizes, limits, _ in dimensions(data):
        needed = max(needed, _machines_for(sizes, limits.item(0)))
    return needed


def _machines_for(sizes: Times, limit: int) -> int:
    if not 0 < sizes.max() <= limit:
        return 0
    largest_first = np.sort(sizes)[::-1].copy()
    return machines_needed(ProblemData(largest_first, 1), limit)
