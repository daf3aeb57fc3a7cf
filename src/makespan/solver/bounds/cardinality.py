"""A bound from limits on the number of jobs.

Any r machines must hold the jobs that the others have no place for, and those take no less than the
shortest that many. The kernel tries every r.
"""

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

SUPPORT = Support(
    "the cardinality bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def cardinality_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` to the largest mean load of such machines."""
    SUPPORT.require(data)
    if data.jobs == 0:
        return bound
    return max(bound, _core.cardinality_bound(data.kernel_data()))
