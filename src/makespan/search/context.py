"""What the searches share, and how they run a kernel.

Each search is a generator that works on the board, a slice at a time. It yields the work that it
has spent since it last yielded, and ends when it has no more to give. It reads the board afresh
after each slice, since another search may have moved plan or bound.
"""

from collections.abc import Callable, Generator, Iterator
from typing import Protocol, TypeAlias

from makespan import _core
from makespan._core import Outcome
from makespan.model.instance import Instance, Plan

Search: TypeAlias = Generator[int, None, None]

# Work, in steps of about a nanosecond. Slices start short, so that easy instances end early.
FIRST_SLICE = 50_000
LONGEST_SLICE = 4_000_000
CALL = 3_000


class Standing(Protocol):
    """What a search uses of a `Board`."""

    step: int

    @property
    def plan(self) -> Plan: ...
    @property
    def bound(self) -> int: ...
    @property
    def enough(self) -> int: ...
    @property
    def settled(self) -> bool: ...
    def targets(self) -> tuple[int, int]: ...
    def prove(self, bound: int) -> None: ...
    def offer(self, plan: Plan) -> None: ...


class Context:
    """One instance and its board, which must hold a plan."""

    def __init__(self, instance: Instance, board: Standing) -> None:
        self.instance = instance
        self.board = board
        self.shop = instance.shop()
        # What it costs to set a kernel up, or to read its plan.
        self.copying = 10 * (instance.jobs + 5 * instance.machines)

    def offer(self, kernel: _core.Descent | _core.Walk | _core.Completion | _core.Cover) -> None:
        # Jobs of no length, which the kernels do not see, stay where they are.
        machine_of = self.board.plan.machine_of.copy()
        self.board.offer(Plan(kernel.write(machine_of), machine_of))

    def is_open(self, capacity: int) -> bool:
        """Whether it is still unknown if a plan fits."""
        return self.board.bound <= capacity < self.board.plan.makespan

    def decide(
        self,
        kernel: _core.Completion | _core.Cover,
        capacity: int,
        complete: bool = True,
        patient: Callable[[], bool] = lambda: True,
    ) -> Generator[int, None, Outcome]:
        """Run a tree search until it ends or its answer is known, and put that on the board.

        Only a `complete` search proves anything by failing.
        """
        lengths = slices()
        while True:
            before = kernel.spent()
            outcome = kernel.run(next(lengths))
            if outcome is Outcome.FOUND:
                self.offer(kernel)
            elif outcome is Outcome.EXHAUSTED and complete:
                self.board.prove(capacity + 1)
            yield kernel.spent() - before + CALL
            if outcome is not Outcome.RUNNING or not (self.is_open(capacity) and patient()):
                return outcome


def slices(work: int = FIRST_SLICE) -> Iterator[int]:
    while True:
        yield work
        work = max(work, min(work + work // 2, LONGEST_SLICE))
