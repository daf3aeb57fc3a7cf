"""A bound for machines that start with loads.

Two changes can only make the problem easier: to let each initial load move like a job, and to lower
all of them to the least. Either leaves a problem for the simple bound.
"""

from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.presolve.dummy_jobs import relaxed_to_dummy_jobs

SUPPORT = Support(
    "the bound from initial loads",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def initial_load_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` to the simple bound of both easier problems."""
    SUPPORT.require(data)
    initial = data.initial_loads()
    relaxed = relaxed_to_dummy_jobs(data)
    if relaxed is None:  # its total is too large for the kernels
        mean = divide_up(data.total_with_initial, data.machines)
        if_movable = max(mean, int(initial.max()))
    else:
        if_movable = simple_bound(relaxed)
    if_lowered = simple_bound(data) + int(initial.min())
    return max(bound, if_movable, if_lowered)
