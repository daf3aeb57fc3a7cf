"""Minimises an objective by asking the portfolio one question: do the jobs fit this capacity?

An objective turns each of its values into such a question. A solution lowers the objective's
incumbent, and a refutation raises its bound. Three values are in question at a time: the bound,
which is usually right; one just better than the incumbent, which is usually easy; and the middle.
"""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import improved_bound, root_bound
from makespan.solver.search.driver import Budget, Driver
from makespan.solver.search.portfolio import portfolio
from makespan.solver.search.scheduler import Steps, Task
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Asking, Slices


class Question(NamedTuple):
    """Whether `data` has a solution with no load above `capacity`.

    `start` gives an assignment near the incumbent to search from, in which a job may have -1.
    """

    data: ProblemData
    capacity: int
    start: Callable[[], Indices] | None = None


class Questions:
    """The search for one objective, whose values are in `state`. That must have an incumbent.

    `pose` gives the question whether a value can be reached. `accept` gets each solution that is
    found for a question, also one that does not fit its capacity, and may offer it to the state.
    """

    def __init__(
        self,
        state: SearchState,
        pose: Callable[[int], Question],
        accept: Callable[[Question, Solution], None],
    ) -> None:
        self._state, self._pose, self._accept = state, pose, accept
        self._askers: dict[int, object] = {}  # of each value that is in question

    def run(
        self,
        driver: Driver,
        work_limit: Callable[[], float],
        bound_first: bool = True,
        bound_share: int = 1,
    ) -> Steps:
        """Search until the state is closed or the work limit is passed.

        With `bound_first`, the bounds that need no search are first tried on every value. The
        question at the bound gets `bound_share` times the time of each other one.
        """
        budget = Budget(self._state, work_limit)
        if bound_first:
            yield from budget.spend_on(self._raise_root_bound())
        tasks = [Task(self._keep_asking(driver, halves)) for halves in (0, 1, 2)]
        tasks[0].share = bound_share
        yield from budget.spend_on(driver.share(tasks))

    def ask(
        self, value: int, driver: Driver, warm: bool = False, work_limit: float = math.inf
    ) -> Generator[int, None, bool]:
        """Search for a solution within `value`. Returns whether the work limit ended that."""
        question = self._pose(value)
        answer, seen, spent = SearchState(deadline=question.capacity), None, 0

        def take_note() -> None:
            nonlocal seen
            if (found := answer.incumbent) is not seen and found is not None:
                self._accept(question, seen := found)
            if answer.refuted:
                self._state.raise_bound(value + 1)

        warm |= question.data.jobs > Asking.MOST_JOBS_FOR_COLD_START
        start = question.start() if warm and question.start else None
        steps = portfolio(question.data, answer, driver, start)
        work_limit += Slices.CONSTRUCT_JOB * question.data.jobs
        try:
            yield Asking.POSING + Asking.POSING_JOB * question.data.jobs
            for work in steps:
                take_note()
                yield work
                if not self._state.is_open(value) or (spent := spent + work) > work_limit:
                    break
        finally:
            steps.close()
            take_note()
        return spent > work_limit

    def _raise_root_bound(self) -> Steps:
        """Bisect for the least value whose question the bounds without search do not refute."""
        state, value, top = self._state, self._state.lower, self._state.upper
        while state.lower < top:
            data, capacity, _ = self._pose(value)
            bound = root_bound(data)
            if data.has_side_constraints and bound <= capacity:
                bound = improved_bound(data, bound)
            if bound > capacity or (data.primitives and contradiction(data)):
                state.raise_bound(value + 1)
            else:
                top = value
            value = state.round_down((state.lower + top - 1) // 2)
            yield Asking.POSING + Asking.POSING_JOB * data.jobs

    def _keep_asking(self, driver: Driver, halves: int) -> Steps:
        """Ask about the value that is this many halves of the way from the bound to the incumbent.

        The middle gives up on a value after a while, and tries one nearer to the incumbent. Each
        asker ends when every value worth asking about is taken, or a question runs out of means.
        """
        state, me, floor = self._state, object(), 0
        work_limit = Asking.FIRST_LIMIT if halves == 1 else math.inf
        while not state.closed:
            low, high = state.targets()
            if floor >= high - (high - low) // Asking.NEAREST_PART:
                floor, work_limit = 0, work_limit * Asking.LIMIT_GROWTH
            values = [low, state.round_down((max(low, floor) + high) // 2), high]
            choices = (values[halves], *values)
            value = next((v for v in choices if self._askers.setdefault(v, me) is me), None)
            if value is None:
                return
            gave_up = yield from self.ask(value, driver, value == high, work_limit)
            if gave_up:
                floor = value + 1
                del self._askers[value]
            elif state.is_open(value):
                return
