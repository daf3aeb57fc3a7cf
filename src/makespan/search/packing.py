"""The fewest machines that meet a deadline: the portfolio, asked about several numbers at once."""

from collections.abc import Iterator
from dataclasses import dataclass

from makespan.bounds.simple import simple_bound
from makespan.heuristics.multifit import first_fit_decreasing
from makespan.model.arrays import Indices
from makespan.model.board import Board
from makespan.model.effort import Effort
from makespan.model.instance import Instance
from makespan.search.context import Search
from makespan.search.portfolio import FIXED_WORK, portfolio


@dataclass
class _Attempt:
    board: Board
    steps: Search
    used: float = 0


class Packer:
    """Holds a plan on `machines` machines, and a proof that fewer than `bound` do not suffice.

    The instance has at least one job, and none longer than the deadline.
    """

    def __init__(self, instance: Instance, deadline: int) -> None:
        self._instance, self._deadline = instance, deadline
        plan = first_fit_decreasing(instance.on(instance.jobs), deadline)
        assert plan is not None
        self.machine_of: Indices = plan.machine_of
        self.bound = max(1, -(-instance.total // max(1, deadline)))

    @property
    def machines(self) -> int:
        return int(self.machine_of.max()) + 1

    def improve(self, effort: Effort) -> Iterator[None]:
        """Close in from both ends and from the middle, a slice at a time."""
        most = self.machines
        top = most
        while self.bound < top:
            yield
            middle = (self.bound + top - 1) // 2
            if simple_bound(self._instance.on(middle)) > self._deadline:
                self.bound = middle + 1
            else:
                top = middle

        attempts: dict[int, _Attempt] = {}
        abandoned: set[int] = set()
        spent = 0
        while not (effort.fixed and spent > 2 * FIXED_WORK):
            wanted = {self.bound, (self.bound + most) // 2, most - 1} - abandoned
            attempts = {m: attempts.get(m) or self._attempt(m, effort) for m in sorted(wanted)}
            if self.bound >= most or not attempts:
                return
            machines, attempt = min(attempts.items(), key=lambda item: item[1].used)
            before = effort.elapsed
            work = next(attempt.steps, None)
            attempt.used += (work or 0) if effort.fixed else effort.elapsed - before
            spent += work or 0
            if attempt.board.plan.makespan <= self._deadline:
                self.machine_of = attempt.board.plan.machine_of
                most = self.machines
            elif attempt.board.settled:
                self.bound = machines + 1
            elif work is None:
                abandoned.add(machines)
            yield

    def _attempt(self, machines: int, effort: Effort) -> _Attempt:
        board = Board(deadline=self._deadline)
        return _Attempt(board, portfolio(self._instance.on(machines), board, effort))
