"""The second objective: the cheapest moves among the solutions within a makespan."""

from collections.abc import Callable

import numpy as np

from makespan._core import common_divisor
from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.moves import least_moves
from makespan.solver.search.driver import Driver
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Asking


def minimise_moves(
    data: ProblemData,
    start: Solution,
    makespan: int,
    state: SearchState,
    driver: Driver,
    work_limit: Callable[[], float],
) -> Steps:
    """Fill a new state, whose values are the costs of moves. `start` is within `makespan`."""
    moves, (fitted, capacity) = data.moves, data.within(makespan)
    assert moves is not None

    def accept(_: object, solution: Solution) -> None:
        if solution.makespan <= capacity:
            state.offer(data.solution(solution.machine_of), moves.total(solution.machine_of))

    def pose(budget: int) -> Question:
        start = None if is_cold else lambda: state.best.machine_of.copy()
        return Question(fitted.with_move_budget(budget), capacity, start)

    state.step = common_divisor(moves.costs) or 1
    state.offer(start, moves.total(start.machine_of))
    state.raise_bound(least_moves(fitted, capacity) if state.upper else 0)
    if state.closed:
        return
    # The solution so far was made with no regard for moves, so first start from the previous plan.
    questions, is_cold, before = Questions(state, pose, accept), True, state.upper
    limit = Asking.FIRST_LIMIT + Asking.REPAIR_JOB * data.jobs
    yield from questions.ask(state.targets()[1], driver, work_limit=limit)
    # Unless that has saved most of the moves, the machines may only be numbered badly.
    if 2 * state.upper > before and not state.closed:
        renumbered = fitted.feasible(_renumbered(fitted, start.machine_of))
        if renumbered is not None:
            accept(None, renumbered)
    is_cold = False
    yield from questions.run(driver, work_limit, bound_first=False)


def _renumbered(data: ProblemData, machine_of: Indices) -> Indices:
    """Give each machine's jobs to the like machine that was home to most of them, greedily."""
    assert data.moves is not None
    jobs, homes, costs, _ = data.moves
    columns = [data.initial_loads(), *(data.cardinality or ())[1:3]]
    table = np.column_stack(
        [*columns, *([] if data.resources is None else [data.resources.limits])]
    )
    type_of = np.unique(table, axis=0, return_inverse=True)[1].ravel()
    alike = type_of[machine_of[jobs]] == type_of[homes]
    keys = machine_of[jobs][alike].astype(np.int64) * data.machines + homes[alike]
    pairs, pair_of = np.unique(keys, return_inverse=True)
    best_first = np.argsort(-np.bincount(pair_of, costs[alike].astype(float)), kind="stable")

    number, is_taken = [-1] * data.machines, [False] * data.machines
    for pair in pairs[best_first[: Asking.MATCHED_PAIRS_PER_MACHINE * data.machines]].tolist():
        machine, home = divmod(pair, data.machines)
        if number[machine] < 0 and not is_taken[home]:
            number[machine], is_taken[home] = home, True
    numbers, by_type = np.array(number, np.int32), np.argsort(type_of, kind="stable")
    numbers[by_type[numbers[by_type] < 0]] = by_type[~np.array(is_taken)[by_type]]
    return numbers[machine_of]
