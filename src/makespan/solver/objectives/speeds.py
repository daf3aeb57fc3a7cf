"""The least makespan on machines of different speeds.

Each finishing time gives each machine a capacity, and initial loads turn those into one. So every
bound and subsolver for identical machines serves, one finishing time at a time.
"""

import math

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.root import load_step
from makespan.solver.bounds.speeds import speed_bound
from makespan.solver.search.driver import Driver
from makespan.solver.search.portfolio import allowance, first_solution, portfolio
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Slices


def minimise_with_speeds(data: ProblemData, state: SearchState, driver: Driver) -> Steps:
    """Improve a state whose values are those of the data's `Speeds`."""
    state.step = load_step(data)
    state.raise_bound(speed_bound(data))

    def accept(_: object, solution: Solution) -> None:
        state.offer(data.solution(solution.machine_of))

    def pose(value: int) -> Question:
        return Question(*data.within(value, state.step), lambda: state.best.machine_of.copy())

    def work_limit() -> float:
        construction = Slices.CONSTRUCT_JOB * data.jobs
        return math.inf if data.contiguous else allowance(data, state, driver) + 2 * construction

    first = SearchState()
    for work in first_solution(pose(state.lower).data, first, driver):
        if first.incumbent is not None:
            accept(None, first.incumbent)
        yield work
    if first.refuted:
        state.refute(first.reason)
    if state.incumbent is None:
        return
    yield from Questions(state, pose, accept).run(driver, work_limit)
    if data.contiguous:
        # Of the splits with this makespan, take one that leaves no machine idle.
        yield from portfolio(pose(state.upper).data, even := SearchState(), driver)
        state.incumbent = data.solution(even.best.machine_of)
        state.upper = state.incumbent.makespan
