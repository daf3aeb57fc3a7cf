"""The best plan and the best bound so far, which all searches share."""

from _thread import allocate_lock

import numpy as np

from makespan.model.arrays import MAX_TIME
from makespan.model.instance import Plan

_NO_PLAN = Plan(MAX_TIME + 1, np.empty(0, np.int32))


class Board:
    """Holds a plan and a proven bound, and says which capacities are still worth trying.

    The work is settled once the plan is within `tolerance` of the bound. With a `deadline` the
    question is only whether a plan meets it, and it is settled by such a plan or a higher bound.
    `enough` is the largest capacity such that a plan within it settles the work. Every load is a
    multiple of `step`, which is set before the first bound is.
    """

    __slots__ = ("_lock", "bound", "deadline", "enough", "plan", "step", "tolerance")

    def __init__(self, tolerance: float = 0.0, deadline: int | None = None) -> None:
        self.plan = _NO_PLAN
        self.bound = 0
        self.step = 1
        self.tolerance = tolerance.as_integer_ratio()
        self.deadline = deadline
        self.enough = deadline or 0
        self._lock = allocate_lock()

    def offer(self, plan: Plan) -> None:
        """Keep `plan` if it is better. Nobody may change it afterwards."""
        with self._lock:
            if plan.makespan < self.plan.makespan:
                self.plan = plan

    def prove(self, bound: int) -> None:
        """Record that no plan has a makespan below `bound`."""
        with self._lock:
            bound, capacity = max(self.bound, bound + -bound % self.step), self.deadline
            if capacity is None:
                numerator, denominator = self.tolerance
                capacity = min(MAX_TIME, bound + bound * numerator // denominator)
            self.enough = capacity - capacity % self.step
            self.bound = bound

    @property
    def has_plan(self) -> bool:
        return self.plan is not _NO_PLAN

    @property
    def optimal(self) -> bool:
        return self.plan.makespan <= self.bound

    @property
    def settled(self) -> bool:
        bound = self.bound  # read first, as it is written last
        return self.plan.makespan <= self.enough or bound > self.enough

    def targets(self) -> tuple[int, int]:
        """The least and the largest capacity worth deciding. Neither is below the bound.

        One is `enough`, and the other the least whose refutation would settle the work.
        """
        enough = decisive = self.enough
        if self.deadline is None:
            numerator, denominator = self.tolerance
            decisive = -(-self.plan.makespan * denominator // (numerator + denominator)) - 1
            decisive -= decisive % self.step
        low, high = sorted((enough, decisive))
        return max(low, self.bound), max(high, self.bound)
