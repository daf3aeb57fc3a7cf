"""The second objective: the cheapest moves among the solutions within a makespan.

A cost can be reached just if the jobs fit the makespan with that cost as the move budget. So this
only puts such questions to the portfolio.
"""

import numpy as np

from makespan._core import common_divisor
from makespan.model.arrays import Indices
from makespan.model.primitives import Moves, pair_keys, pairs_of
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.bounds.moves import least_moves
from makespan.solver.search.driver import Driver
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Asking

_SUPPORT = Support(
    "minimising moves",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)


def minimise_moves(
    data: ProblemData,
    start: Solution,
    makespan: int,
    state: SearchState,
    driver: Driver,
    work_limit: float,
) -> Steps:
    """Fill a new state, whose values are the costs of moves. `start` is within `makespan`."""
    _SUPPORT.require(data)
    moves = data.moves
    assert moves is not None
    fitted, capacity = data.within(makespan)

    def offer(solution: Solution) -> None:
        if solution.makespan <= capacity:
            state.offer(data.solution(solution.machine_of), moves.total(solution.machine_of))

    def accept(_: Question, solution: Solution) -> None:
        offer(solution)

    def from_previous_plan(budget: int) -> Question:
        return Question(fitted.with_move_budget(budget), capacity)

    def from_incumbent(budget: int) -> Question:
        return from_previous_plan(budget)._replace(start=lambda: state.best.machine_of.copy())

    first_cost = moves.total(start.machine_of)
    state.step = max(1, common_divisor(moves.costs))
    state.offer(start, first_cost)
    if first_cost > 0:
        state.raise_bound(least_moves(fitted, capacity))
    if state.closed:
        return

    # The solution so far was made with no regard for moves, so first start from the previous plan.
    repair = Questions(state, from_previous_plan, accept)
    repair_limit = Asking.FIRST_LIMIT + Asking.REPAIR_JOB * data.jobs
    yield from repair.ask(state.targets().high, driver, work_limit=repair_limit)
    # Unless that has saved most of the moves, the machines may only be numbered badly.
    if 2 * state.upper > first_cost and not state.closed:
        renumbered = fitted.feasible(_renumbered(fitted, moves, start.machine_of))
        if renumbered is not None:
            offer(renumbered)
    questions = Questions(state, from_incumbent, accept)
    yield from questions.run(driver, lambda: work_limit, bound_first=False)


def _renumbered(data: ProblemData, moves: Moves, machine_of: Indices) -> Indices:
    """Give each machine's jobs to the like machine that was home to most of them, greedily."""
    _, type_of = np.unique(data.machine_table(), axis=0, return_inverse=True)
    type_of = type_of.ravel()
    new_number = np.full(data.machines, -1, np.int32)
    is_taken = np.zeros(data.machines, bool)
    for machine, home in _best_matches(moves, machine_of, type_of.astype(np.int32)):
        if new_number[machine] < 0 and not is_taken[home]:
            new_number[machine] = home
            is_taken[home] = True

    # Of each type, as many machines are left as numbers are.
    by_type = np.argsort(type_of, kind="stable")
    unmatched = by_type[new_number[by_type] < 0]
    new_number[unmatched] = by_type[~is_taken[by_type]]
    return new_number[machine_of]


def _best_matches(moves: Moves, machine_of: Indices, type_of: Indices) -> list[tuple[int, int]]:
    """Pairs of a machine and a home of its type, first those that would save the most."""
    machines = machine_of[moves.jobs]
    homes = moves.others
    is_alike = type_of[machines] == type_of[homes]
    keys, key_of_job = np.unique(
        pair_keys(machines[is_alike], homes[is_alike]), return_inverse=True
    )
    savings = np.bincount(key_of_job, moves.costs[is_alike].astype(float))
    best = np.argsort(-savings, kind="stable")[: Asking.MATCHED_PAIRS_PER_MACHINE * len(type_of)]
    best_machines, best_homes = pairs_of(keys[best])
    return list(zip(best_machines.tolist(), best_homes.tolist(), strict=True))
