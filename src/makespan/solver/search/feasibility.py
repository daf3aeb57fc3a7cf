"""Subsolvers for a problem that has no feasible solution yet. They may prove that there is none.

The job count and each resource, taken alone, are a bin packing problem, which the portfolio is far
better at than the searches that tell jobs apart are. Any solution is such a packing, so if there is
no packing, there is no solution. A packing that is found is only a start for list scheduling.
"""

from functools import partial

import numpy as np

from makespan._core import BinCompletion, Outcome
from makespan.model.arrays import MAX_TIME, Indices
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.bounds.infeasibility import Dimension, dimensions
from makespan.solver.bounds.machine_sets import MOST_RESOURCES
from makespan.solver.search.construction import completed
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Slices

_SUPPORT = Support(
    "packing one dimension",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def packing_subsolvers(data: ProblemData) -> list[Subsolver]:
    """One for each dimension that counting does not settle, and one for the least job counts."""
    if not _SUPPORT.covers(data):
        return []
    found = []
    for dimension in dimensions(data, MOST_RESOURCES):
        sizes, limits, _ = dimension
        fits_64_bits = int(sizes.sum()) + int(limits.max()) <= MAX_TIME
        if sizes.max(initial=0) > 1 and fits_64_bits:
            found.append(Subsolver(partial(_pack, dimension), _SUPPORT))
    if data.cardinality is not None:
        has_groups = data.cardinality.counts.max(initial=0) > 1
        if has_groups and data.cardinality.min_jobs.any():
            found.append(Subsolver(partial(_complete_counts, data.cardinality), _SUPPORT))
    return found


def _pack(dimension: Dimension, context: Context) -> Steps:
    """Run the portfolio with the dimension's sizes for durations."""
    sizes, limits, label = dimension
    packing, capacity = ProblemData(sizes, len(limits)).with_capacities(limits)
    packing = packing.sorted()
    answer = SearchState(deadline=capacity)
    yield from context.portfolio(packing, answer, context.driver)
    if answer.refuted:
        context.state.refute(label)
    elif answer.closed:
        _offer(context, packing.unsorted(answer.best.machine_of))


def _complete_counts(limits: Cardinality, context: Context) -> Steps:
    """Bin completion on the job counts, which keeps the least numbers of jobs as well."""
    packing = ProblemData(limits.counts.astype(np.int64), context.data.machines)
    packing = packing.replace(cardinality=limits).sorted()
    kernel = BinCompletion(packing.kernel_data(), int(limits.max_jobs.max()))
    while (outcome := kernel.run(Slices.LONGEST)) is Outcome.RUNNING:
        yield Slices.LONGEST
    if outcome is Outcome.EXHAUSTED:
        context.state.refute(limits.label)
    else:
        machine_of = packing.blank()
        kernel.write(machine_of)
        _offer(context, packing.unsorted(machine_of))


def _offer(context: Context, machine_of: Indices) -> None:
    data = context.data
    if data.resources is None and data.cardinality is not None:
        # Single jobs can fill whatever places the groups leave, so they are placed for balance.
        is_group = data.cardinality.counts > 1
        machine_of = np.where(is_group, machine_of, np.int32(-1))
    solution = completed(data, machine_of)
    if solution is not None:
        context.state.offer(solution)
