"""The driver: the one place that reads the clock, catches Ctrl-C, reports progress and has threads.

Every search is a generator that yields after each slice of work, so the driver can stop it there.
"""

import math
import time
from collections.abc import Callable
from typing import Protocol

from makespan.model.interrupted import Interrupted
from makespan.model.params import SearchParams, may_be_cut_short
from makespan.model.schedule import Progress, Schedule
from makespan.solver.search.scheduler import Scheduler, Steps, Task, Workers
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Allowance


class Objective(Protocol):
    """What the driver runs."""

    def steps(self, driver: "Driver") -> Steps:
        """The search."""

    def standing(self) -> tuple[int | float, int | float] | None:
        """The incumbent's value and the bound, for the caller; None where nothing has changed."""

    def schedule(self) -> Schedule | None:
        """The incumbent for the caller, if there is one."""


class Driver:
    """Runs the searches of one call."""

    __slots__ = ("_progress", "_started", "_workers", "params")

    def __init__(
        self,
        params: SearchParams,
        started: float = 0.0,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        """`started` is when the call began, on the clock `time.perf_counter`."""
        self.params, self._started, self._progress = params, started, progress
        self._workers: Workers | None = None

    def run(self, objective: Objective) -> Schedule | None:
        """Search until the objective is done or the time is up, and return its schedule."""
        steps = objective.steps(self)
        if self.params.time_limit < math.inf:
            steps = self.until(self.params.time_limit, steps)
        try:
            try:
                for _ in steps:
                    if self._progress is not None:
                        self._report(objective)
            finally:
                steps.close()
                if self._workers is not None:
                    self._workers.stop()
                    self._workers = None
            if self._progress is not None:
                self._report(objective)
            return objective.schedule()
        except KeyboardInterrupt:
            raise Interrupted(objective.schedule()) from None

    def until(self, seconds: float, steps: Steps, state: SearchState | None = None) -> Steps:
        """Take steps until the call is this old, less a reserve for one more and for the result.

        With a `state`, it goes on for as long as that has no incumbent.
        """
        before = longest = 0.0
        try:
            for work in steps:
                yield work
                now = self.elapsed()
                before, longest = now, max(longest, now - before)
                is_late = now + longest / 2 >= seconds and may_be_cut_short(now, seconds)
                if is_late and (state is None or state.incumbent is not None):
                    return
        finally:
            steps.close()

    def with_share(self, share: float) -> "Driver":
        """A driver for the first part of this call, which has this share of its time limit."""
        params = self.params._replace(time_limit=share * self.params.time_limit)
        return Driver(params, self._started, self._progress)

    def without_progress(self) -> "Driver":
        """A driver for the rest of this call that reports nothing."""
        return Driver(self.params, self._started)

    def share(self, tasks: list[Task]) -> Steps:
        """Run the tasks in turns, on all of the call's threads."""
        self._workers = self._workers or Workers(self.params.threads - 1)
        return self._workers.run(Scheduler(tasks, by_clock=not self.params.deterministic))

    def elapsed(self) -> float:
        """The seconds since the call began."""
        return time.perf_counter() - self._started

    def _report(self, objective: Objective) -> None:
        if self._progress is not None and (standing := objective.standing()) is not None:
            self._progress(Progress(self.elapsed(), *standing))


class Budget:
    """Counts the work of one search, and ends it when its state closes or `limit()` is passed.

    The least allowance is always granted, which spares a small call from asking for the limit.
    """

    __slots__ = ("_limit", "_state", "spent")

    def __init__(self, state: SearchState, limit: Callable[[], float]) -> None:
        self._state, self._limit, self.spent = state, limit, 0

    def is_left(self) -> bool:
        """Whether the search should go on."""
        return not self._state.closed and (
            self.spent < Allowance.BASE or self.spent <= self._limit()
        )

    def spend_on(self, steps: Steps) -> Steps:
        """Take steps for as long as the search should go on."""
        try:
            while self.is_left() and (work := next(steps, None)) is not None:
                self.spent += work
                yield work
        finally:
            steps.close()
