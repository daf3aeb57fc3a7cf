"""Minimises an objective by asking the portfolio one question: do the jobs fit this capacity?

An objective turns each of its values into such a question. A solution lowers the objective's
incumbent, and a refutation raises its bound, since a smaller value only asks for more. Three values
are in question at a time, each by a task of its own, which has one `_Aim`.
"""

import math
from collections.abc import Callable, Generator
from enum import Enum, auto
from typing import NamedTuple

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.bounds.infeasibility import contradiction
from makespan.solver.bounds.root import improved_bound, root_bound
from makespan.solver.search.budget import Budget
from makespan.solver.search.driver import Driver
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


class _Aim(Enum):
    BOUND = auto()  # which is usually right
    MIDDLE = auto()
    INCUMBENT = auto()  # a value just better than it, which is usually easy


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
        self._state = state
        self._pose = pose
        self._accept = accept
        self._claims: dict[int, _Aim] = {}  # the task that has taken each value

    def run(
        self,
        driver: Driver,
        work_limit: Callable[[], float],
        bound_first: bool = True,
        bound_share: int = 1,
    ) -> Steps:
        """Search until the state is closed or the work limit is passed. Call it only once.

        With `bound_first`, the bounds that need no search are first tried on every value. The
        question at the bound gets `bound_share` times the time of each other one.
        """
        budget = Budget(self._state, work_limit)
        if bound_first:
            yield from budget.spend_on(self.raise_root_bound())
        tasks = [
            Task(self._keep_asking(driver, _Aim.BOUND), bound_share),
            Task(self._keep_asking(driver, _Aim.MIDDLE)),
            Task(self._keep_asking(driver, _Aim.INCUMBENT)),
        ]
        yield from budget.spend_on(driver.share(tasks))

    def ask(
        self, value: int, driver: Driver, warm: bool = False, work_limit: float = math.inf
    ) -> Generator[int, None, bool]:
        """Search for a solution within `value`. Returns whether the work limit ended that.

        A `warm` search begins at the question's own start.
        """
        question = self._pose(value)
        jobs = question.data.jobs
        answer = SearchState(deadline=question.capacity)
        accepted: Solution | None = None

        def pass_answer_on() -> None:
            nonlocal accepted
            found = answer.incumbent
            if found is not None and found is not accepted:
                accepted = found
                self._accept(question, found)
            if answer.refuted:
                self._state.raise_bound(value + 1)

        start = None
        if question.start is not None and (warm or jobs > Asking.MOST_JOBS_FOR_COLD_START):
            start = question.start()
        steps = portfolio(question.data, answer, driver, start)
        work_limit += Slices.CONSTRUCT_JOB * jobs
        spent = 0
        try:
            yield _posing_work(question)
            for work in steps:
                pass_answer_on()
                yield work
                if not self._state.is_open(value):
                    return False
                spent += work
                if spent > work_limit:
                    return True
            return False
        finally:
            steps.close()
            pass_answer_on()

    def raise_root_bound(self) -> Steps:
        """Bisect for the least value whose question the bounds without search do not refute."""
        state = self._state
        value = state.lower
        unrefuted = state.upper
        while state.lower < unrefuted:
            question = self._pose(value)
            if _is_refuted_without_search(question):
                state.raise_bound(value + 1)
            else:
                unrefuted = value
            value = state.round_down((state.lower + unrefuted - 1) // 2)
            yield _posing_work(question)

    def _keep_asking(self, driver: Driver, aim: _Aim) -> Steps:
        """Ask about the value of this aim, or about another if a task has taken that one.

        The middle gives up on a value after a while, and tries one nearer to the incumbent. Each
        task ends when every value worth asking about is taken, or a question runs out of means.
        """
        state = self._state
        work_limit = Asking.FIRST_LIMIT if aim is _Aim.MIDDLE else math.inf
        floor = 0  # the middle has given up on a value just below this
        while not state.closed:
            low, high = state.targets()
            if floor >= high - (high - low) // Asking.NEAREST_PART:
                floor = 0
                work_limit *= Asking.LIMIT_GROWTH
            middle = state.round_down((max(low, floor) + high) // 2)
            values = {_Aim.BOUND: low, _Aim.MIDDLE: middle, _Aim.INCUMBENT: high}
            value = self._claim_first([values[aim], low, middle, high], aim)
            if value is None:
                return
            gave_up = yield from self.ask(value, driver, warm=value == high, work_limit=work_limit)
            if gave_up:
                floor = value + 1
                del self._claims[value]
            elif state.is_open(value):
                return

    def _claim_first(self, values: list[int], aim: _Aim) -> int | None:
        """Take the first value that no other task has. `setdefault` is safe among threads."""
        for value in values:
            if self._claims.setdefault(value, aim) is aim:
                return value
        return None


def _posing_work(question: Question) -> int:
    return Asking.POSING + Asking.POSING_JOB * question.data.jobs


def _is_refuted_without_search(question: Question) -> bool:
    data, capacity, _ = question
    bound = root_bound(data)
    if bound <= capacity and data.tells_jobs_apart:
        bound = improved_bound(data, bound)
    return bound > capacity or contradiction(data) is not None
