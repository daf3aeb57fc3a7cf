"""Subsolvers for a problem that has no feasible solution yet. They may prove that there is none.

The job count and each resource, taken alone, are a bin packing problem, which the portfolio is far
better at than the searches for side constraints are.
"""

from functools import partial

import numpy as np

from makespan._core import BinCompletion, Outcome
from makespan.model.arrays import MAX_TIME, Indices, Times
from makespan.model.problem_data import ASSIGNMENT_PRIMITIVES, ProblemData
from makespan.solver.bounds.infeasibility import dimensions
from makespan.solver.search.construction import completed
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Slices


def packing_subsolvers(data: ProblemData) -> list[Subsolver]:
    """One for each dimension that is not trivial, and one for the least numbers of jobs."""
    runs = [
        partial(_pack, sizes=sizes, limits=limits, label=label)
        for sizes, limits, label in dimensions(data)
        if sizes.max(initial=0) > 1 and int(sizes.sum()) + int(limits.max()) <= MAX_TIME
    ]
    if (limits := data.cardinality) and limits.min_jobs.any() and limits.counts.max(initial=0) > 1:
        runs.append(partial(_complete_counts))
    return [Subsolver(run, ASSIGNMENT_PRIMITIVES) for run in runs]


def _pack(context: Context, sizes: Times, limits: Times, label: str) -> Steps:
    packing, capacity = ProblemData(sizes, len(limits)).with_capacities(limits)
    packing, answer = packing.sorted(), SearchState(deadline=capacity)
    yield from context.portfolio(packing, answer, context.driver)
    if answer.refuted:
        context.state.refute(label)
    elif answer.closed:
        _offer(context, packing.unsorted(answer.best.machine_of))


def _complete_counts(context: Context) -> Steps:
    """Bin completion on the job counts, which keeps the least numbers of jobs as well."""
    limits = context.data.cardinality
    assert limits is not None
    packing = ProblemData(limits.counts.astype(np.int64), context.data.machines)
    packing = packing.replace(cardinality=limits).sorted()
    kernel = BinCompletion(packing.kernel_data(), int(limits.max_jobs.max()))
    while (outcome := kernel.run(Slices.LONGEST)) is Outcome.RUNNING:
        yield Slices.LONGEST
    if outcome is Outcome.EXHAUSTED:
        context.state.refute(limits.label)
    else:
        kernel.write(machine_of := packing.blank())
        _offer(context, packing.unsorted(machine_of))


def _offer(context: Context, machine_of: Indices) -> None:
    """Without resources, single jobs can fill whatever places are left, so they go for balance."""
    data = context.data
    if data.resources is None and data.cardinality is not None:
        machine_of = np.where(data.cardinality.counts > 1, machine_of, np.int32(-1))
    if (solution := completed(data, machine_of)) is not None:
        context.state.offer(solution)
