"""Minimises a makespan, or decides a deadline: the cheapest means first, until the gap closes."""

import math
from collections.abc import Iterable
from contextlib import closing

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import improved_bound, load_step, root_bound
from makespan.solver.search.bin_completion import COMPLETION_FROM_ABOVE, COMPLETION_FROM_BELOW
from makespan.solver.search.branch_and_bound import BISECTING_BRANCH_AND_BOUND, BRANCH_AND_BOUND
from makespan.solver.search.breakout import breakout
from makespan.solver.search.construction import baselines, construct
from makespan.solver.search.context import LOADS_AND_COUNTS, Context, Subsolver
from makespan.solver.search.driver import Budget, Driver
from makespan.solver.search.dummy_job_view import on_dummy_jobs
from makespan.solver.search.exact_cover import RESTRICTED_COVER, full_cover_for
from makespan.solver.search.feasibility import packing_subsolvers
from makespan.solver.search.rearrangement import has_few_jobs_each, rearrangement
from makespan.solver.search.relaxation import LONG_JOBS, RELAXATION
from makespan.solver.search.repartition import REPARTITION, repartition
from makespan.solver.search.scheduler import Steps, Task
from makespan.solver.search.separators import split_in_order
from makespan.solver.search.state import INFINITY, SearchState
from makespan.solver.search.tuning import Allowance, ColumnGeneration, Rearranging, Slices
from makespan.solver.search.weighted_search import weighted_search


def _column_generation(context: Context) -> Steps:
    # Imported here, so that a call which never needs the LP does not pay for loading it.
    from makespan.solver.search.column_generation import column_generation

    yield from column_generation(context)


COLUMN_GENERATION = Subsolver(
    _column_generation, LOADS_AND_COUNTS, share=6, delay=3_000_000, deterministic=False
)


def subsolvers(data: ProblemData, threads: int) -> list[Subsolver]:
    """The registry. On a tie, the earlier one has its turn first."""
    if data.has_side_constraints:
        # These support the other problems too, but those have faster searches.
        searches = *map(weighted_search, range(threads)), BRANCH_AND_BOUND
        return [*searches, BISECTING_BRANCH_AND_BOUND, REPARTITION, RELAXATION, LONG_JOBS]
    has_few_each = data.jobs <= ColumnGeneration.FEW_JOBS_PER_MACHINE * data.machines
    lp_share = COLUMN_GENERATION.share * (ColumnGeneration.FAVOUR if has_few_each else 1)
    return [
        COMPLETION_FROM_ABOVE,
        breakout(0),
        COMPLETION_FROM_BELOW,
        REPARTITION,
        RESTRICTED_COVER,
        full_cover_for(data),
        LONG_JOBS,
        # A local search never ends, so with one for each thread, no thread is ever without work.
        *map(breakout, range(1, threads + 1)),
        on_dummy_jobs(COMPLETION_FROM_ABOVE, share=2),
        on_dummy_jobs(COMPLETION_FROM_BELOW, share=2),
        on_dummy_jobs(COLUMN_GENERATION, lp_share, fallback=True),
    ]


def portfolio(
    data: ProblemData, state: SearchState, driver: Driver, start: Indices | None = None
) -> Steps:
    """Improve the state until it is closed, or a deterministic call has spent its allowance.

    The search begins at `start`, if it is given. In that, a job may have -1 for a machine.
    """
    yield from first_solution(data, state, driver, start)
    if state.upper <= state.lower or state.incumbent is None or data.contiguous:
        return
    context = Context(data, state, driver, portfolio)
    budget = Budget(state, lambda: allowance(data, state, driver))
    if data.machines >= Rearranging.MANY_MACHINES and has_few_jobs_each(data):
        yield from budget.spend_on(rearrangement(context))
    yield from budget.spend_on(repartition(context))
    if state.upper <= state.lower:
        return
    if budget.is_left():
        state.raise_bound(improved_bound(data, state.lower))
    before = state.incumbent
    for baseline in baselines(data, state):
        if state.upper <= state.lower or (state.closed and state.deadline is not None):
            return
        state.offer(baseline(data))
        yield Slices.BASELINE_COPIES * context.copy_work
    if data.machines < Rearranging.MANY_MACHINES and has_few_jobs_each(data):
        yield from budget.spend_on(rearrangement(context))
    if state.incumbent is not before:
        yield from budget.spend_on(repartition(context))
    if budget.is_left():
        yield from budget.spend_on(_in_turns(context, subsolvers(data, driver.params.threads)))


def first_solution(
    data: ProblemData, state: SearchState, driver: Driver, start: Indices | None = None
) -> Steps:
    """Compute the first bound and a feasible solution, which may take a search of its own."""
    state.step = load_step(data)
    if data.contiguous:
        yield from split_in_order(data, state)
        yield 0
        return
    state.raise_bound(root_bound(data))
    if not state.refuted:
        start = yield from construct(data, state, driver.params, start)
        if state.incumbent is None:
            yield from _find_feasible(data, state, driver, start)


def allowance(data: ProblemData, state: SearchState, driver: Driver) -> float:
    """The work that a search may have spent, given the gap that is left. See `Allowance`."""
    if not driver.params.deterministic:
        return math.inf
    # Under side constraints the first solution is further from the bound, and a step costs more.
    large = Allowance.LARGE_JOB * data.jobs if data.has_side_constraints else 0
    if data.jobs <= Allowance.FEW_JOBS or state.deadline is not None or state.upper == INFINITY:
        return Allowance.FULL + large
    coarse = state.lower // state.step < Allowance.FEW_STEPS
    if coarse and data.jobs <= Allowance.FEW_JOBS_PER_MACHINE * data.machines:
        return Allowance.FULL
    share = Allowance.FULL * Allowance.NOTICEABLE_GAP * (state.upper - state.lower) // state.upper
    first_pass = Allowance.BASE + Allowance.PER_JOB * min(data.jobs, Allowance.MOST_JOBS)
    return min(Allowance.FULL + large, share + first_pass)


def _find_feasible(
    data: ProblemData, state: SearchState, driver: Driver, start: Indices | None
) -> Steps:
    """Search for any solution: within the state's deadline if it has one, and else at any load."""
    if contradiction(data):
        state.refute()
        return
    answer = SearchState(deadline=data.horizon if state.deadline is None else state.deadline)
    context = Context(data, answer, driver, portfolio)
    context.start = start
    searches = [*map(weighted_search, range(driver.params.threads)), BRANCH_AND_BOUND]
    if state.deadline is not None and data.has_side_constraints:
        state.raise_bound(improved_bound(data, state.lower))
        searches.append(RELAXATION)
    answer.raise_bound(state.lower)
    budget = Budget(answer, lambda: allowance(data, answer, driver))
    with closing(budget.spend_on(_in_turns(context, searches + packing_subsolvers(data)))) as steps:
        for work in steps:
            if answer.incumbent is not None or answer.closed:
                break
            yield work
    if answer.incumbent is not None:
        state.offer(answer.incumbent)
    if answer.refuted and state.deadline is None:
        state.refute(answer.reason)
    elif answer.refuted:
        state.raise_bound((state.deadline or 0) + 1)
    yield 0


def _in_turns(context: Context, candidates: Iterable[Subsolver]) -> Steps:
    """Run the subsolvers that support the data, and that the call can use."""
    tasks = [
        Task(subsolver.run(context), subsolver.share, subsolver.delay)
        for subsolver in candidates
        if context.data.primitives <= subsolver.supports
        and (subsolver.deterministic or not context.driver.params.deterministic)
    ]
    return context.driver.share(tasks)
