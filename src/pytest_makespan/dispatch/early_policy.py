"""The dispatcher's policy, for machines that must ask for a job before they are free."""

import numpy as np

from makespan.api import solve
from makespan.running.dispatch.backlog import Backlog
from makespan.running.dispatch.machine import Machine
from makespan.running.dispatch.policy import Policy
from makespan.running.dispatcher import DEFAULT_NOISE, problem_of
from pytest_makespan.dispatch.run_order import RunOrder

# The workers wait while the plan is made, and noise undoes any balance that is finer than this.
_GAP = 0.01
# The controller spends about a millisecond on each test. Several workers with tests below this many
# microseconds outrun it.
_QUICK_TEST = 6000


class EarlyPolicy(Policy):
    """Hands out chunks, with the session's fixtures as setups.

    A worker starts a test only once it knows the next one. So it asks for a chunk while it still
    has work, and the time since it last asked was not spent on just the chunk that it got then.

    Longest first would also leave all the quickest tests to the end, where every worker would wait
    for the controller at once. So their chunks go out of turn, whenever a smaller share of the
    tests than of the work has been handed out.

    Attributes:
        predicted: The work of the busiest worker, by the plan.
    """

    def __init__(self, order: RunOrder, chunks: list[range], workers: int) -> None:
        sizes = np.array([order.work(chunk.start, chunk.stop) for chunk in chunks], np.int64)
        setups = _setups(order, chunks)
        plan = solve(sizes, workers, setups=setups or None, gap=_GAP)
        super().__init__(problem_of(plan), plan.assignment, DEFAULT_NOISE)
        self.predicted = int(plan.makespan)
        self._work_done = 0
        self._work_left = 0
        # The policy has its own numbers for the chunks, and calls them tasks.
        self._test_counts = [len(chunks[jobs[0]]) for jobs in self._tasks.jobs]
        self._tests_per_work = len(order) / int(sizes.sum())
        self._tests_behind = 0.0

    def take_early(self, number: int, now: float, done: int, left: int) -> int | None:
        """The next chunk of a worker that has `done` work since it last asked, and has some `left`.

        None means that it should get none now. It may ask again later.
        """
        self._work_done = done
        self._work_left = left
        self.rejoin(number)
        return self.take(number, now)

    def _finish_task(self, machine: Machine) -> None:
        machine.work_in_hand = self._work_done
        super()._finish_task(machine)
        machine.work_in_hand = self._work_left

    def _start_task(self, machine: Machine) -> None:
        super()._start_task(machine)
        machine.work_in_hand += self._work_left
        task = machine.task
        assert task is not None
        tests_due = self._tasks.sizes[task] * self._tests_per_work
        self._tests_behind += tests_due - self._test_counts[task]

    def _next_task(self, backlog: Backlog) -> int:
        if self._tests_behind > 0:
            quickest = min(backlog.waiting, key=self._work_per_test)
            if self._work_per_test(quickest) < _QUICK_TEST and not backlog.unpaid_cost(quickest):
                return quickest
        return super()._next_task(backlog)

    def _work_per_test(self, task: int) -> float:
        return self._tasks.sizes[task] / self._test_counts[task]


def _setups(order: RunOrder, chunks: list[range]) -> list[tuple[int, list[int]]]:
    """The cost of each session fixture, and the chunks that need it."""
    chunk_at = [number for number, chunk in enumerate(chunks) for _ in chunk]
    setups = []
    for fixture in order.session_fixtures:
        users = {chunk_at[position] for position in fixture.users}
        setups.append((fixture.cost, sorted(users)))
    return setups
