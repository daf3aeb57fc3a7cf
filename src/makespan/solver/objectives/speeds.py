"""The least makespan on machines of different speeds.

Each finishing time gives each machine a capacity, and initial loads turn those into one. So every
bound and subsolver for identical machines serves, one finishing time at a time.
"""

import math

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.bounds.load_step import load_step
from makespan.solver.bounds.speeds import speed_bound
from makespan.solver.search.budget import allowance
from makespan.solver.search.cyclic_exchange import improve_by_cycles
from makespan.solver.search.driver import Driver
from makespan.solver.search.portfolio import first_solution, portfolio
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Slices

_SUPPORT = Support(
    "the search under speeds",
    {
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
        "contiguous",
    },
)


def minimise_with_speeds(data: ProblemData, state: SearchState, driver: Driver) -> Steps:
    """Improve a state whose values are those of the data's `Speeds`."""
    _SUPPORT.require(data)
    state.step = load_step(data)
    state.raise_bound(speed_bound(data))

    def pose(value: int) -> Question:
        fitted, capacity = data.within(value, state.step)
        return Question(fitted, capacity, start=lambda: state.best.machine_of.copy())

    def accept(_: Question, solution: Solution) -> None:
        state.offer(data.solution(solution.machine_of))

    def work_limit() -> float:
        if data.contiguous:  # such a question is always answered quickly
            return math.inf
        two_constructions = 2 * Slices.CONSTRUCT_JOB * data.jobs
        return allowance(data, state, driver.params) + two_constructions

    # The first solution aims at the capacities of the bound, but may pass them.
    at_bound = pose(state.lower)
    first = SearchState()
    for work in first_solution(at_bound.data, first, driver):
        if first.incumbent is not None:
            accept(at_bound, first.incumbent)
        yield work
    state.first_plan_work = first.first_plan_work
    if first.refuted:
        state.refute(first.reason)
    if state.incumbent is None:
        return

    yield from improve_by_cycles(data, state, driver)
    yield from Questions(state, pose, accept).run(driver, work_limit)
    if data.contiguous:
        # Of the splits with this makespan, take one that leaves no machine idle. It is no better,
        # so `offer` would not keep it.
        evened = SearchState()
        yield from portfolio(pose(state.upper).data, evened, driver)
        state.incumbent = data.solution(evened.best.machine_of)
        state.upper = state.incumbent.makespan
