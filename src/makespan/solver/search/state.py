"""The incumbent and the lower bound, which all subsolvers of one search share."""

import math
from _thread import allocate_lock
from typing import NamedTuple, cast

from makespan.model.arrays import MAX_TIME
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up, next_multiple
from makespan.model.solution import Solution
from makespan.model.speeds import Speeds

# Values have no largest integer under speeds. This is only ever compared with them.
INFINITY = cast(int, math.inf)


class Targets(NamedTuple):
    """The least and the largest value worth deciding."""

    low: int
    high: int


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
        reason: The label of the one limit that leaves no solution, where a proof has shown that.
        first_plan_work: What was spent on a search for any feasible solution, if there was one.
    """

    incumbent: Solution | None = None
    upper = INFINITY
    lower = 0
    step = 1
    reason = ""
    first_plan_work = 0

    def __init__(self, tolerance: float = 0.0, deadline: int | None = None) -> None:
        self.deadline = deadline
        self.enough = 0 if deadline is None else deadline
        self._tolerance = tolerance.as_integer_ratio()
        self._lock = allocate_lock()

    def offer(self, solution: Solution, value: int | None = None) -> None:
        """Keep `solution` if its value, by default its makespan, is better. It must not change."""
        if value is None:
            value = solution.makespan
        with self._lock:
            if value < self.upper:
                self.incumbent = solution
                self.upper = value

    def raise_bound(self, bound: int) -> None:
        """Record that no solution has a value below `bound`."""
        with self._lock:
            if self.lower == INFINITY:
                return
            bound = self.round_up(bound)
            if bound < self.lower:
                bound = self.lower
            enough = self.deadline
            if enough is None:
                numerator, denominator = self._tolerance
                enough = bound + bound * numerator // denominator
            # In this order, so that no other thread sees the new bound above the old `enough`.
            self.enough = self.round_down(enough)
            self.lower = bound

    def refute(self, reason: str = "") -> None:
        """Record that there is no solution at all."""
        with self._lock:
            if not self.reason:
                self.reason = reason
            self.lower = INFINITY

    def round_up(self, value: int) -> int:
        """The least value that a solution could have, from `value` on."""
        return next_multiple(value, self.step)

    def round_down(self, value: int) -> int:
        """The largest value that a solution could have, up to `value`."""
        if value > MAX_TIME:
            value = MAX_TIME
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
        """Whether the search has its answer: it is refuted, or the incumbent is good enough."""
        return self.lower > self.enough or self.upper <= self.enough

    def is_open(self, value: int) -> bool:
        """Whether it is still unknown if a solution within `value` exists."""
        return self.lower <= value < self.upper

    def targets(self) -> Targets:
        """The two values that could close the search. Neither is below the bound.

        A solution within `enough` would, and so would the refutation of a value that is near enough
        to the incumbent.
        """
        enough = self.enough
        if self.deadline is not None:
            return Targets(enough, enough)
        numerator, denominator = self._tolerance
        closing_bound = divide_up(self.upper * denominator, numerator + denominator)
        decisive = self.round_down(closing_bound - 1)
        low, high = sorted((enough, decisive))
        return Targets(max(low, self.lower), max(high, self.lower))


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
    if data.speeds is None:
        return SearchState(tolerance)
    return _SpeedState(tolerance, data.speeds)
