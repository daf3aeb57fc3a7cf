"""The incumbent and the lower bound, which all subsolvers of one search share."""

import math
from _thread import allocate_lock
from typing import cast

from makespan.model.arrays import MAX_TIME
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.speeds import Speeds

INFINITY = cast(int, math.inf)


class SearchState:
    """The state of a search that minimises an integer: a makespan, or a number of machines.

    The search is `closed` once the incumbent is within `tolerance` of the lower bound. With a
    `deadline`, the question is only whether a solution meets it, and the search is closed by such a
    solution or by a higher bound.

    Attributes:
        upper: The incumbent's value, which is infinite until there is one.
        lower: No solution has a smaller value. It is infinite where there is no solution.
        enough: The largest value such that a solution within it closes the search.
        step: Every value is a multiple of this. It is set before the first bound is.
        reason: The one rule that leaves no solution, where a proof has shown that.
    """

    incumbent: Solution | None = None
    upper, lower, step, reason = INFINITY, 0, 1, ""

    def __init__(self, tolerance: float = 0.0, deadline: int | None = None) -> None:
        self.tolerance = tolerance.as_integer_ratio()
        self.deadline = deadline
        self.enough = deadline or 0
        self._lock = allocate_lock()

    def offer(self, solution: Solution, value: int | None = None) -> None:
        """Keep `solution` if its value, by default its makespan, is better. It must not change."""
        value = solution.makespan if value is None else value
        with self._lock:
            if value < self.upper:
                self.incumbent, self.upper = solution, value

    def raise_bound(self, bound: int) -> None:
        """Record that no solution has a value below `bound`."""
        with self._lock:
            if self.lower < INFINITY:
                bound, enough = max(self.lower, self.round_up(bound)), self.deadline
                if enough is None:
                    numerator, denominator = self.tolerance
                    enough = bound + bound * numerator // denominator
                self.enough = self.round_down(enough)
                self.lower = bound

    def refute(self, reason: str = "") -> None:
        """Record that there is no solution at all."""
        with self._lock:
            self.reason, self.lower = self.reason or reason, INFINITY

    def round_up(self, value: int) -> int:
        """The least value that a solution could have, from `value` on."""
        return value + -value % self.step

    def round_down(self, value: int) -> int:
        """The largest value that a solution could have, up to `value`."""
        value = min(value, MAX_TIME)
        return value - value % self.step

    @property
    def best(self) -> Solution:
        """The incumbent, which must exist."""
        assert self.incumbent is not None
        return self.incumbent

    @property
    def refuted(self) -> bool:
        """Whether it is proven that no solution exists, or none that meets the deadline."""
        return self.lower > self.enough  # read in the reverse of the order of writing

    @property
    def closed(self) -> bool:
        """Whether the search has its answer."""
        return self.lower > self.enough or self.upper <= self.enough

    def is_open(self, value: int) -> bool:
        """Whether it is still unknown if a solution within `value` exists."""
        return self.lower <= value < self.upper

    def targets(self) -> tuple[int, int]:
        """The least and the largest value worth deciding. Neither is below the bound.

        One is `enough`, and the other the least whose refutation would close the search.
        """
        enough = decisive = self.enough
        if self.deadline is not None:
            return enough, enough
        numerator, denominator = self.tolerance
        decisive = self.round_down(-(-self.upper * denominator // (numerator + denominator)) - 1)
        low, high = sorted((enough, decisive))
        return max(low, self.lower), max(high, self.lower)


class _SpeedState(SearchState):
    """The values are finishing times, of which only some can occur."""

    def __init__(self, tolerance: float, speeds: Speeds) -> None:
        super().__init__(tolerance)
        self._speeds = speeds

    def round_up(self, value: int) -> int:
        return self._speeds.round_up(value, self.step)

    def round_down(self, value: int) -> int:
        return self._speeds.round_down(value, self.step)


def state_for(data: ProblemData, tolerance: float) -> SearchState:
    """A new state for the makespan of this data."""
    return SearchState(tolerance) if data.speeds is None else _SpeedState(tolerance, data.speeds)
