"""The second objective: the cheapest moves among the solutions within a makespan.

Usually a few moves and swaps from the plan in force reach the makespan, and a local search then
saves some of them. Beyond that, a cost can be reached just if the jobs fit the makespan with that
cost as the move budget. Such questions go to the portfolio, which can also refute them.
"""

from collections.abc import Generator

import numpy as np

from makespan._core import common_divisor
from makespan.model.arrays import Indices
from makespan.model.primitives import Moves, pair_keys, pairs_of
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.bounds.moves import least_moves
from makespan.solver.search import rebalance
from makespan.solver.search.budget import Budget
from makespan.solver.search.construction import at_home, completed
from makespan.solver.search.driver import Driver
from makespan.solver.search.questions import Question, Questions
from makespan.solver.search.rebalance import Rebalancer
from makespan.solver.search.scheduler import Steps, Task
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Allowance, Asking, Rebalancing, Slices

_SUPPORT = Support(
    "minimising moves",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)


class Replanning:
    """What one call does about the plan in force, before and after it settles the makespan."""

    _previous: Indices | None = None  # that plan with any new jobs added, if it is then feasible
    _rebalancer: Rebalancer | None = None  # the last search from there

    def __init__(self, data: ProblemData, driver: Driver) -> None:
        _SUPPORT.require(data)
        assert data.moves is not None
        self._data = data
        self._moves = data.moves
        self._driver = driver

    def offer_previous(self, state: SearchState) -> Generator[int, None, bool]:
        """Offer the plan in force to the makespan's state, and then a nearby one that closes it.

        Returns whether such a nearby plan was needed, and found.
        """
        data = self._data
        previous = completed(data, at_home(data))
        if previous is None:
            return False
        self._previous = previous.machine_of
        if data.speeds is not None:
            previous = data.solution(previous.machine_of)
        state.offer(previous)
        if state.closed:
            return False
        rebalancer = yield from self._rebalanced(state.enough)
        if rebalancer is None:
            return False
        # A descent that falls short is still a good start, unless it has used up a budget.
        if rebalancer.fits or self._moves.budget is None:
            state.offer(rebalancer.solution())
        return rebalancer.fits

    def minimise_moves(
        self, start: Solution, makespan: int, state: SearchState, work_limit: float
    ) -> Steps:
        """Fill a new state, whose values are the costs of moves. `start` is within `makespan`."""
        data = self._data
        params = self._driver.params
        state.offer(start, self._moves.total(start.machine_of))
        if state.closed:
            return
        rebalancer = yield from self._rebalanced(makespan)
        is_rebalanced = False
        if rebalancer is not None and rebalancer.fits:
            if rebalancer.cost < state.upper:
                state.offer(rebalancer.solution(), rebalancer.cost)
            is_rebalanced = rebalancer.cost == state.upper
        if is_rebalanced and params.effort == 0:
            return

        fitted, capacity = data.within(makespan)
        state.step = max(1, common_divisor(self._moves.costs))
        state.raise_bound(least_moves(fitted, capacity))
        if state.closed:
            return
        if rebalancer is not None and is_rebalanced and self._suits_exchanges_alone():
            usual_work = max(Rebalancing.LEAST, Rebalancing.PAIR_OF_JOBS * data.jobs**2)
            yield from rebalancer.save_moves(state, min(work_limit, params.effort * usual_work))
        else:
            yield from self._search_widely(makespan, state, work_limit, is_rebalanced)

    def _suits_exchanges_alone(self) -> bool:
        """Whether questions to the portfolio would add too little for what they cost.

        They are worth it under a time limit, where a proof is within reach, and where several
        cheap moves can take the place of a dear one.
        """
        if not self._driver.params.deterministic or self._data.jobs <= Allowance.FEW_JOBS:
            return False
        costs = self._moves.costs
        return bool(costs.min() == costs.max())

    def _rebalanced(self, makespan: int) -> Generator[int, None, Rebalancer | None]:
        """The descent from the plan in force toward this makespan, where there can be one."""
        if self._previous is None or not rebalance.SUPPORT.covers(self._data):
            return None
        if self._rebalancer is None or self._rebalancer.makespan != makespan:
            driver = self._driver
            self._rebalancer = Rebalancer(self._data, self._previous, makespan, driver.params.seed)
            end = driver.elapsed() + Rebalancing.TIME_SHARE * driver.params.time_limit
            yield from driver.until(end, self._rebalancer.descend())
        return self._rebalancer

    def _search_widely(
        self, makespan: int, state: SearchState, work_limit: float, is_near_previous: bool
    ) -> Steps:
        """Put questions to the portfolio, and in turns with those, save moves by exchanges."""
        data = self._data
        driver = self._driver
        fitted, capacity = data.within(makespan)

        def offer(solution: Solution) -> None:
            if solution.makespan <= capacity:
                cost = self._moves.total(solution.machine_of)
                state.offer(data.solution(solution.machine_of), cost)

        def accept(_: Question, solution: Solution) -> None:
            offer(solution)

        def from_previous_plan(budget: int) -> Question:
            return Question(fitted.with_move_budget(budget), capacity)

        def from_incumbent(budget: int) -> Question:
            return from_previous_plan(budget)._replace(start=lambda: state.best.machine_of.copy())

        if not is_near_previous:
            # The incumbent was made with no regard for moves, so start from the previous plan.
            start = state.best
            first_cost = state.upper
            repair = Questions(state, from_previous_plan, accept)
            repair_limit = Asking.FIRST_LIMIT + Asking.REPAIR_JOB * data.jobs
            yield from repair.ask(state.targets().high, driver, work_limit=repair_limit)
            # Unless that has saved most of the moves, the machines may only be numbered badly.
            if 2 * state.upper > first_cost and not state.closed:
                renumbered = fitted.feasible(_renumbered(fitted, self._moves, start.machine_of))
                if renumbered is not None:
                    offer(renumbered)

        questions = Questions(state, from_incumbent, accept)
        asking = questions.run(driver, lambda: work_limit, bound_first=False)
        if not rebalance.SUPPORT.covers(data):
            yield from asking
            return
        tasks = [Task(self._keep_saving(makespan, state)), Task(asking, Rebalancing.ASKING_SHARE)]
        yield from Budget(state, lambda: work_limit).spend_on(driver.share(tasks))

    def _keep_saving(self, makespan: int, state: SearchState) -> Steps:
        """Save moves by exchanges, starting again from each incumbent that the others find."""
        while not state.closed:
            start = state.best.machine_of
            rebalancer = Rebalancer(self._data, start, makespan, self._driver.params.seed)
            yield from rebalancer.descend()  # which only notes that the start fits
            yield Slices.CONSTRUCT_JOB * self._data.jobs
            yield from rebalancer.save_moves(state)
            if rebalancer.cost <= state.upper or not rebalancer.fits:
                return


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
