"""How long a call may search, and by what means."""

import math
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from makespan.model.arguments import non_negative, whole_number

MAX_THREADS = 64


class Effort(NamedTuple):
    """`started` is on the clock `time.perf_counter`, and `seconds` may be infinite.

    A `fixed` effort is a small amount of work, counted without the clock or floating-point LPs,
    so that it gives the same plan everywhere.
    """

    started: float
    seconds: float = math.inf
    fixed: bool = True
    seed: int = 0
    threads: int = 1

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def timed(self) -> bool:
        return self.seconds < math.inf

    def within(self, steps: Iterator[object]) -> Iterator[None]:
        """Take steps until the time is up, less a reserve for one more and for the result."""
        before = longest = 0.0
        for _ in steps:
            yield
            now = self.elapsed
            before, longest = now, max(longest, now - before)
            if now + longest / 2 >= self.seconds and may_be_cut_short(now, self.seconds):
                return


def may_be_cut_short(seconds: float, time_limit: float) -> bool:
    """Whether the limit can have ended a call that took this long: the reserve is limited."""
    return seconds >= 0.8 * time_limit


def checked_effort(started: float, time_limit: Any, seed: Any, threads: Any, exact: bool) -> Effort:
    if time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf):
        seconds = math.inf
    else:
        seconds = non_negative(time_limit, "time_limit")
    return Effort(
        started,
        seconds,
        time_limit is None and not exact,
        whole_number(seed, "seed", -(2**63), 2**64 - 1) % 2**64,
        whole_number(threads, "threads", 1, MAX_THREADS),
    )
