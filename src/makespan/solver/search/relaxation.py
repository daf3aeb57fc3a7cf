"""Subsolvers that run the whole portfolio on a relaxation, whose bound holds for the real problem.

Each drops primitives or jobs. That keeps every solution feasible and no load longer, so the optimum
cannot rise. The relaxation's solutions are completed or repaired by list scheduling.
"""

from contextlib import closing

import numpy as np

from makespan.model.arrays import numbered
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.search.construction import completed
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import INFINITY, SearchState


def _with_loads_and_counts_only(context: Context) -> Steps:
    """Search the problem without its resources, eligibility, conflicts, setups and moves.

    That problem has far stronger searches, and those primitives often bind little.
    """
    relaxed = context.data.replace(
        resources=None, eligible=None, conflicts=None, setups=None, moves=None
    )
    yield from _search(context, relaxed)


def _without_short_jobs(context: Context) -> Steps:
    """Many short jobs hide a small hard problem from the tree searches.

    A job is left out if list scheduling is sure to find room for it and for all later ones, going
    by loads alone. So where nothing else limits the jobs, nothing is lost.
    """
    data = context.data
    initial_total = float(data.initial_loads().sum(dtype=float))
    work_before = initial_total + data.durations.cumsum() - data.durations
    latest_end = work_before / data.machines + data.durations
    yield context.copy_work
    last_tried = 0
    while True:
        at_risk = np.flatnonzero(latest_end > context.state.targets().high)
        long_jobs = int(at_risk.max(initial=-1)) + 1
        # A relaxation with most of the jobs would only repeat the work of the other subsolvers.
        if long_jobs in (0, last_tried) or 2 * long_jobs > data.jobs:
            return
        last_tried = long_jobs
        yield from _search(context, _longest_jobs(data, long_jobs))


def _longest_jobs(data: ProblemData, count: int) -> ProblemData:
    relaxed = data.regrouped(numbered(np.arange(data.jobs) < count))
    limits = relaxed.cardinality
    if limits is not None:  # the jobs that are left out could make up any machine's least number
        no_least = np.zeros_like(limits.min_jobs)
        relaxed = relaxed.replace(cardinality=limits._replace(min_jobs=no_least))
    return relaxed.sorted()


def _search(context: Context, relaxed: ProblemData) -> Steps:
    """Search for as long as the bound could rise. The jobs of `relaxed` are the context's first."""
    state = context.state
    answer = SearchState(deadline=state.deadline)
    repaired: Solution | None = None
    # A solution that knows nothing of the previous plan would move far too many jobs.
    is_worth_repairing = context.data.moves is None
    with closing(context.portfolio(relaxed, answer, context.driver)) as steps:
        while answer.upper > state.lower:
            work = next(steps, None)
            if answer.lower == INFINITY:
                state.refute()
            else:
                state.raise_bound(answer.lower)
            is_promising = answer.incumbent is not repaired and answer.upper < state.upper
            if is_promising and is_worth_repairing:
                repaired = answer.best
                _offer_repaired(context, repaired)
                yield context.copy_work
            if work is None:
                yield 0
                return
            yield work


def _offer_repaired(context: Context, relaxed: Solution) -> None:
    machine_of = context.data.unplaced()
    machine_of[: len(relaxed.machine_of)] = relaxed.machine_of
    solution = completed(context.data, machine_of)
    if solution is not None:
        context.state.offer(solution)


# Each waits a little, so that an easy problem ends before it is built.
RELAXATION = Subsolver(
    _with_loads_and_counts_only,
    Support(
        "the relaxation to loads and counts",
        {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
    ),
    share=2,
    delay=100_000,
)
LONG_JOBS = Subsolver(
    _without_short_jobs,
    Support(
        "the relaxation to long jobs",
        {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
    ),
    share=2,
    delay=100_000,
)
