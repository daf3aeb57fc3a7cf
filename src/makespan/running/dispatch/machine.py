"""One machine as the dispatcher sees it: what it runs, what waits, and when it should finish."""

import math

from makespan.running.dispatch.backlog import Backlog

# A task that has already run for its estimate has about this much of its time so far left, for
# each unit of noise. It is a little below a log-normal's mean residual life, as setups vary less.
_OVERRUN = 0.5


class Machine:
    """The state of one machine. Times are in the plan's unit unless they are named for the clock.

    Attributes:
        planned_time_per_work: The inverse of its speed, by the plan.
        time_per_work: The same, corrected by what has been seen.
        task: The task that it runs, or None.
        work_in_hand: The estimated work of that task with its setups, or else its initial load.
        jobs_in_hand: The jobs of that task which have not been handed out, the next one last.
        started: When it began that work, by the clock.
        is_open: Whether it will ask for work again. Only then may tasks move to it.
        review_at: The length of backlog at which it next looks for an exchange.
        is_away: Whether its worker is lost, for now or for good.
        stranded: While it is away, the tasks that no other machine may take.
    """

    def __init__(self, number: int, backlog: Backlog, speed: float, initial_load: int) -> None:
        self.number = number
        self.backlog = backlog
        self.planned_time_per_work = 1 / speed
        self.time_per_work = 1 / speed
        self.task: int | None = None
        self.work_in_hand = initial_load
        self.jobs_in_hand: list[int] = []
        self.started = 0.0
        self.is_open = True
        self.review_at = math.inf
        self.is_away = False
        self.stranded: list[int] = []

    def time_left(self, now: float, rate: float | None, noise: float) -> float:
        """How long it should take from now to finish its work in hand and its backlog."""
        for_backlog = self.backlog.work * self.time_per_work
        expected = self.work_in_hand * self.time_per_work
        if rate is None:
            return expected + for_backlog
        elapsed = (now - self.started) / rate
        if elapsed > expected:
            if not expected:
                return for_backlog
            # A long overrun is itself evidence of more noise than was thought.
            noise = max(noise, math.log(elapsed / expected) / 2)
        return max(expected - elapsed, _OVERRUN * noise * elapsed) + for_backlog
