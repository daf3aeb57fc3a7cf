"""Subsolvers that run the whole portfolio on a relaxation, whose bound holds for the real problem.

The relaxation's solutions are completed or repaired by list scheduling.
"""

import numpy as np

from makespan.model.problem_data import ASSIGNMENT_PRIMITIVES, SIDE_CONSTRAINTS, ProblemData
from makespan.solver.search.construction import completed
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import INFINITY, SearchState


def _without_side_constraints(context: Context) -> Steps:
    """That problem has far stronger searches, and side constraints often bind little."""
    yield from _search(context, context.data.replace(**dict.fromkeys(SIDE_CONSTRAINTS)))


def _without_short_jobs(context: Context) -> Steps:
    """Many short jobs hide a small hard problem from the tree searches.

    A job is left out if list scheduling is sure to find room for it and for all later ones, going
    by loads alone. So where there are no other constraints, nothing is lost.
    """
    data, state, kept = context.data, context.state, -1
    loads = float(data.initial_loads().sum(dtype=float)) + data.durations.cumsum() - data.durations
    latest_end = loads / data.machines + data.durations
    yield context.copy_work
    while True:
        at_risk = np.flatnonzero(latest_end > state.targets()[1])
        before, kept = kept, int(at_risk.max(initial=-1)) + 1
        # A relaxation with most of the jobs would only repeat the work of the other subsolvers.
        if kept in (0, before) or 2 * kept > data.jobs:
            return
        numbers = np.arange(data.jobs, dtype=np.int32)
        relaxed = data.regrouped(np.where(numbers < kept, numbers, np.int32(-1)))
        if (limits := relaxed.cardinality) is not None:
            relaxed = relaxed.replace(cardinality=limits._replace(min_jobs=0 * limits.min_jobs))
        yield from _search(context, relaxed.sorted())


def _search(context: Context, relaxed: ProblemData) -> Steps:
    """The jobs of `relaxed` are the first of the context's."""
    data, state = context.data, context.state
    answer, seen = SearchState(deadline=state.deadline), None
    steps = context.portfolio(relaxed, answer, context.driver)
    work: int | None = 0
    try:
        while work is not None and answer.upper > state.lower:
            work = next(steps, None)
            if answer.lower == INFINITY:
                state.refute()
            else:
                state.raise_bound(answer.lower)
            if answer.incumbent is not seen and answer.upper < state.upper and data.moves is None:
                seen, machine_of = answer.best, data.unplaced()
                machine_of[: relaxed.jobs] = seen.machine_of
                if (solution := completed(data, machine_of)) is not None:
                    state.offer(solution)
                yield context.copy_work
            yield work or 0
    finally:
        steps.close()


# Each waits a little, so that an easy problem ends before it is built.
RELAXATION = Subsolver(_without_side_constraints, ASSIGNMENT_PRIMITIVES, share=2, delay=100_000)
LONG_JOBS = Subsolver(_without_short_jobs, ASSIGNMENT_PRIMITIVES, share=2, delay=100_000)
