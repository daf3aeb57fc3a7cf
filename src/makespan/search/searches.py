"""Each search as a generator that works on a shared board, a slice at a time.

A search yields the work that it has spent since it last yielded, and ends when it has no more to
give. It reads the board afresh after each slice, since another may have moved plan or bound.
"""

from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import TypeAlias

from makespan import _core
from makespan._core import Outcome
from makespan.model.board import Board
from makespan.model.instance import Instance, Plan

Search: TypeAlias = Generator[int, None, None]
Kernel: TypeAlias = _core.Descent | _core.Walk | _core.Completion

# Work, in steps of about a nanosecond. Slices start short, so that easy instances end early.
FIRST_SLICE = 50_000
LONGEST_SLICE = 4_000_000
# What it costs to call a kernel, and to set one up or read its plan for each job or machine.
_CALL, _COPY = 3_000, 10


class Searches:
    """The searches over one instance. The board must hold a plan."""

    def __init__(self, instance: Instance, board: Board) -> None:
        self.instance = instance
        self.board = board
        self.shop = instance.shop()
        self.copying = _COPY * (instance.jobs + 5 * instance.machines)

    def descent(self, seed: int, exactly: int = 12) -> Search:
        """Improve the best plan until its fullest machine has no partner left."""
        board = self.board
        kernel = _core.Descent(self.shop, board.plan.machine_of, seed)
        yield self.copying
        for work in _slices(max(FIRST_SLICE, self.copying)):
            before = kernel.spent()
            outcome = kernel.run(board.bound, board.enough, exactly, min(work, 5 * LONGEST_SLICE))
            if kernel.makespan() < board.plan.makespan:
                self._offer(kernel)
            yield kernel.spent() - before + _CALL + self.copying // 4
            if outcome is not Outcome.RUNNING:
                return

    def descents(self, seed: int) -> Search:
        """Descend from each new best plan, and ever more thoroughly while that helps."""
        for turn in count():
            yield from self.descent(seed ^ turn, min(16 + 2 * turn, 36))
            if turn > 14:
                seen = self.board.plan
                while self.board.plan is seen:
                    yield 4 * LONGEST_SLICE

    def walk(self, seed: int, capacity: Callable[[], int]) -> Search:
        kernel = _core.Walk(self.shop, self.board.plan.machine_of, seed)
        yield self.copying
        for work in _slices():
            before = kernel.spent()
            if kernel.run(capacity(), work) is Outcome.FOUND:
                self._offer(kernel)
                before -= self.copying
            yield kernel.spent() - before + _CALL

    def completion(self, capacity: Callable[[], int]) -> Search:
        """Decide one capacity after another. Given time, this alone settles any instance."""
        while True:
            tried = capacity()
            kernel = _core.Completion(self.shop, tried)
            yield self.copying
            for work in _slices():
                before = kernel.spent()
                outcome = kernel.run(work)
                if outcome is Outcome.FOUND:
                    self._offer(kernel)
                elif outcome is Outcome.EXHAUSTED:
                    self.board.prove(tried + 1)
                yield kernel.spent() - before + _CALL
                if not self.board.bound <= tried < self.board.plan.makespan:
                    break

    def _offer(self, kernel: Kernel) -> None:
        # Jobs of no length, which the kernels do not see, stay where they are.
        machine_of = self.board.plan.machine_of.copy()
        self.board.offer(Plan(kernel.write(machine_of), machine_of))


def _slices(work: int = FIRST_SLICE) -> Iterator[int]:
    while True:
        yield work
        work = max(work, min(work + work // 2, LONGEST_SLICE))
