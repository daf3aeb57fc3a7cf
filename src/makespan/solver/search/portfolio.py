"""Minimises a makespan, or decides a deadline: the cheapest means first, until the gap closes.

The portfolio itself proves nothing. It only chooses which bounds and searches run, and each of
those keeps the shared state true on its own. One that does not support the data is left out.
"""

from collections.abc import Iterable
from contextlib import closing

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.load_step import load_step
from makespan.solver.bounds.root import improved_bound, root_bound
from makespan.solver.search.bin_completion import COMPLETION_FROM_ABOVE, COMPLETION_FROM_BELOW
from makespan.solver.search.branch_and_bound import BISECTING_BRANCH_AND_BOUND, BRANCH_AND_BOUND
from makespan.solver.search.breakout import breakout
from makespan.solver.search.budget import Budget, allowance
from makespan.solver.search.construction import baselines, construct
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.cyclic_exchange import (
    feasible_by_cycles,
    first_plan_work,
    improve_by_cycles,
    improving_by_cycles,
    suits_cycles,
)
from makespan.solver.search.driver import Driver
from makespan.solver.search.dummy_job_view import on_dummy_jobs
from makespan.solver.search.exact_cover import RESTRICTED_COVER, full_cover_for
from makespan.solver.search.feasibility import packing_subsolvers
from makespan.solver.search.rearrangement import has_few_jobs_each, rearrangement
from makespan.solver.search.relaxation import LONG_JOBS, RELAXATION
from makespan.solver.search.repartition import REPARTITION, repartition
from makespan.solver.search.scheduler import Steps, Task
from makespan.solver.search.separators import split_in_order
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import ColumnGeneration, Cycles, Rearranging, Slices
from makespan.solver.search.weighted_search import weighted_search


def _column_generation(context: Context) -> Steps:
    # Imported here, so that a call which never needs the LP does not pay for loading it.
    from makespan.solver.search.column_generation import column_generation

    yield from column_generation(context)


COLUMN_GENERATION = Subsolver(
    _column_generation,
    Support("the configuration LP", {"initial", "cardinality"}),
    share=6,
    delay=3_000_000,
    deterministic=False,
)


def subsolvers(data: ProblemData, threads: int) -> list[Subsolver]:
    """The registry of the subsolvers that suit the data. On a tie, the earlier has its turn first.

    A local search never ends, so with one for each thread, no thread is ever without work.
    """
    if data.tells_jobs_apart:
        # These support the other problems too, but those have faster searches.
        searches = [
            *(weighted_search(variation) for variation in range(threads)),
            BRANCH_AND_BOUND,
            BISECTING_BRANCH_AND_BOUND,
            REPARTITION,
            RELAXATION,
            LONG_JOBS,
        ]
        if suits_cycles(data):
            searches.append(improving_by_cycles(data))
        return searches
    lp_share = COLUMN_GENERATION.share
    if data.jobs <= ColumnGeneration.FEW_JOBS_PER_MACHINE * data.machines:
        lp_share *= ColumnGeneration.FAVOUR
    return [
        COMPLETION_FROM_ABOVE,
        breakout(0),
        COMPLETION_FROM_BELOW,
        REPARTITION,
        RESTRICTED_COVER,
        full_cover_for(data),
        LONG_JOBS,
        *(breakout(variation) for variation in range(1, threads + 1)),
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
    if state.incumbent is None or state.upper <= state.lower or data.contiguous:
        return
    context = Context(data, state, driver, portfolio)
    budget = Budget(state, lambda: allowance(data, state, driver.params))

    # The first descent, with which most calls end.
    has_many_machines = data.machines >= Rearranging.MANY_MACHINES
    if has_many_machines and has_few_jobs_each(data):
        yield from budget.spend_on(rearrangement(context))
    yield from budget.spend_on(repartition(context))
    if state.upper <= state.lower:
        return
    if driver.params.effort == 0:
        yield from _offer_baselines(context)
        return

    # Dearer bounds and other constructions, and another descent if one of those is better.
    if budget.is_left():
        state.raise_bound(improved_bound(data, state.lower))
    descended = state.incumbent
    yield from _offer_baselines(context)
    if data.jobs >= Cycles.MANY_JOBS:
        yield from improve_by_cycles(data, state, driver)
    if not has_many_machines and has_few_jobs_each(data):
        yield from budget.spend_on(rearrangement(context))
    if state.incumbent is not descended:
        yield from budget.spend_on(repartition(context))

    if budget.is_left():
        yield from budget.spend_on(_in_turns(context, subsolvers(data, driver.params.threads)))
    if data.jobs < Cycles.MANY_JOBS:
        yield from improve_by_cycles(data, state, driver)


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
    if state.refuted:
        return
    attempt = yield from construct(data, state, driver.params, start)
    if state.incumbent is None:
        if state.deadline is None:
            driver = driver.for_first_plan()
        yield from _find_feasible(data, state, driver, attempt)


def _offer_baselines(context: Context) -> Steps:
    """Offer the baselines' solutions whatever the gap and the allowance: no result may be worse."""
    state = context.state
    for baseline in baselines(context.data, state, context.driver.params):
        is_optimal = state.upper <= state.lower
        is_answered = state.deadline is not None and state.closed
        if is_optimal or is_answered:
            return
        state.offer(baseline(context.data))
        yield Slices.BASELINE_COPIES * context.copy_work


def _find_feasible(
    data: ProblemData, state: SearchState, driver: Driver, start: Indices | None
) -> Steps:
    """Search for any solution: within the state's deadline if it has one, and else at any load."""
    if contradiction(data) is not None:
        state.refute()
        return
    searches = [weighted_search(variation) for variation in range(driver.params.threads)]
    searches.append(BRANCH_AND_BOUND)
    if state.deadline is not None and data.tells_jobs_apart:
        state.raise_bound(improved_bound(data, state.lower))
        searches.append(RELAXATION)
    searches += packing_subsolvers(data)

    further_work = 0.0
    if state.deadline is None and suits_cycles(data):
        searches.append(feasible_by_cycles(data))
        further_work = driver.params.effort * first_plan_work(data)

    capacity = data.horizon if state.deadline is None else state.deadline
    answer = SearchState(deadline=capacity)
    answer.raise_bound(state.lower)
    context = Context(data, answer, driver, portfolio)
    context.start = start
    budget = Budget(answer, lambda: allowance(data, answer, driver.params) + further_work)
    with closing(budget.spend_on(_in_turns(context, searches))) as steps:
        for work in steps:
            if answer.incumbent is not None or answer.closed:
                break
            yield work

    state.first_plan_work = budget.spent
    if answer.incumbent is not None:
        state.offer(answer.incumbent)
    if answer.refuted:
        if state.deadline is None:
            state.refute(answer.reason)
        else:
            state.raise_bound(state.deadline + 1)
    yield 0


def _in_turns(context: Context, candidates: Iterable[Subsolver]) -> Steps:
    """Run the subsolvers that support the data, and that the call can use."""
    tasks = [
        Task(subsolver.run(context), subsolver.share, used=subsolver.delay)
        for subsolver in candidates
        if subsolver.can_run(context)
    ]
    return context.driver.share(tasks)
