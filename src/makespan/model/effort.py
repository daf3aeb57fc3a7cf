"""How long a call may search, and by what means."""

import math
import time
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

    @property
    def expired(self) -> bool:
        return self.timed and self.elapsed >= self.seconds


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
