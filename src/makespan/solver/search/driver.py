"""The driver: the one part of the solver that reads the clock, catches Ctrl-C and reports progress.

Every search is a generator that yields after each slice of work, so the driver can stop it there.
It also owns the call's threads.
"""

import math
import time
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple, Protocol

from makespan.model.ctrl_c import ctrl_c_noted
from makespan.model.interrupted import Interrupted
from makespan.model.params import DEFAULT_EFFORT, SearchParams, may_be_cut_short
from makespan.model.schedule import Progress, Schedule
from makespan.solver.search.scheduler import Scheduler, Steps, Task, Workers
from makespan.solver.search.state import SearchState

# Setting a signal handler takes microseconds, which would show in a call that is shorter than this.
_SHORT_CALL_SECONDS = 0.001


class Standing(NamedTuple):
    """The incumbent's value and the lower bound, in the caller's unit."""

    value: int | float
    bound: int | float


class Objective(Protocol):
    """What the driver runs."""

    def steps(self, driver: "Driver") -> Steps:
        """The search."""

    def standing(self) -> Standing | None:
        """How far the search is, or None if nothing has changed since the last call."""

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
        self.params = params
        self._started = started
        self._progress = progress
        self._workers: Workers | None = None

    def run(self, objective: Objective) -> Schedule | None:
        """Search until the objective is done or the time is up, and return its schedule."""
        steps = objective.steps(self)
        if self.params.time_limit < math.inf:
            steps = self.until(self.params.time_limit, steps)
        ends_soon = self.params.deterministic and self.params.effort <= DEFAULT_EFFORT
        if not ends_soon:
            steps = self._heeding_ctrl_c(steps)
        try:
            try:
                for _ in steps:
                    if self._progress is not None:
                        self._report(objective, self._progress)
            finally:
                steps.close()
                if self._workers is not None:
                    self._workers.stop()
                    self._workers = None
            if self._progress is not None:
                self._report(objective, self._progress)
            return objective.schedule()
        except KeyboardInterrupt:
            raise Interrupted(objective.schedule()) from None

    def until(self, seconds: float, steps: Steps, state: SearchState | None = None) -> Steps:
        """Take steps until the call is this old, less a reserve for one more and for the result.

        With a `state`, it goes on for as long as that has no incumbent.
        """
        if seconds == math.inf:
            return steps
        return self._until(seconds, steps, state)

    def _until(self, seconds: float, steps: Steps, state: SearchState | None) -> Steps:
        slice_started = 0.0
        longest_slice = 0.0
        try:
            for work in steps:
                yield work
                now = self.elapsed()
                last_slice = now - slice_started
                longest_slice = max(longest_slice, last_slice)
                slice_started = now
                reserve = (last_slice + longest_slice) / 2
                is_late = now + reserve >= seconds and may_be_cut_short(now, seconds)
                may_stop = state is None or state.incumbent is not None
                if is_late and may_stop:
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

    def for_first_plan(self) -> "Driver":
        """A driver for finding any plan at all, which a low effort must not cut short."""
        if self.params.effort >= DEFAULT_EFFORT:
            return self
        driver = Driver(self.params._replace(effort=DEFAULT_EFFORT), self._started)
        driver._workers = self._threads()
        return driver

    def with_counted_work(self) -> "Driver":
        """A driver for a part of this call that searches as if there were no time limit."""
        driver = Driver(self.params._replace(deterministic=True), self._started)
        driver._workers = self._threads()
        return driver

    def share(self, tasks: list[Task]) -> Steps:
        """Run the tasks in turns, on all of the call's threads."""
        clock = None if self.params.deterministic else time.perf_counter_ns
        return self._threads().run(Scheduler(tasks, clock))

    def elapsed(self) -> float:
        """The seconds since the call began."""
        return time.perf_counter() - self._started

    def _threads(self) -> Workers:
        if self._workers is None:
            self._workers = Workers(self.params.threads - 1)
        return self._workers

    def _heeding_ctrl_c(self, steps: Steps) -> Steps:
        """Take the steps, and raise a `KeyboardInterrupt` again if other code has swallowed it."""
        with closing(steps):
            for work in steps:
                yield work
                if self.elapsed() > _SHORT_CALL_SECONDS:
                    break
            else:
                return
            with ctrl_c_noted() as ctrl_c:
                for work in steps:
                    yield work
                    if ctrl_c.was_pressed:
                        raise KeyboardInterrupt

    def _report(self, objective: Objective, progress: Callable[[Progress], object]) -> None:
        standing = objective.standing()
        if standing is not None:
            progress(Progress(self.elapsed(), standing.value, standing.bound))
