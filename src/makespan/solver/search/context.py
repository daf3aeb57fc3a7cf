"""What a subsolver is, what it is given, and how it runs a kernel.

A subsolver is a generator that works on a `SearchState`, a slice at a time, and ends when it has no
more to give. It reads the state afresh after each slice, since another subsolver may have moved the
incumbent or the bound.
"""

import math
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple, Protocol, TypeAlias

from makespan._core import Outcome
from makespan.model.arrays import Indices, filled
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.search.driver import Driver
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Slices

# The whole portfolio, for a subsolver that hands a problem of its own to the others.
Portfolio: TypeAlias = Callable[[ProblemData, SearchState, Driver], Steps]

# The primitives of the kernels that tell jobs apart by nothing but duration and count.
LOADS_AND_COUNTS = frozenset(("initial", "cardinality"))


class Kernel(Protocol):
    """A search in C++, which keeps its place between calls."""

    def spent(self) -> int:
        """The work so far."""

    def write(self, machine_of: Indices, /) -> int:
        """Write the solution that was found, and return its makespan."""


class TreeKernel(Kernel, Protocol):
    """A kernel that decides one capacity."""

    def run(self, work: int, /) -> Outcome:
        """Go on for about this much work."""


class Context:
    """One problem, the state of its search, and the driver.

    While there is no incumbent, `start` is an assignment that violates some constraints.
    """

    start: Indices | None = None

    def __init__(
        self, data: ProblemData, state: SearchState, driver: Driver, portfolio: Portfolio
    ) -> None:
        self.data, self.state, self.driver, self.portfolio = data, state, driver, portfolio
        self.copy_work = Slices.COPY_JOB * data.jobs + Slices.COPY_MACHINE * data.machines

    def offer(self, kernel: Kernel) -> None:
        """Offer the kernel's solution. Jobs of no length that it does not see stay in place."""
        incumbent = self.state.incumbent
        machine_of = incumbent.machine_of.copy() if incumbent else filled(self.data.jobs, 0)
        self.state.offer(Solution(kernel.write(machine_of), machine_of))

    def decide(
        self,
        kernel: TreeKernel,
        capacity: int,
        complete: bool = True,
        work_limit: Callable[[], float] = lambda: math.inf,
    ) -> Generator[int, None, Outcome]:
        """Run a tree search until it ends or its answer is known, and put that in the state.

        Only a `complete` search proves anything by failing.
        """
        lengths = slices()
        while True:
            before = kernel.spent()
            outcome = kernel.run(next(lengths))
            if outcome is Outcome.FOUND:
                self.offer(kernel)
            elif outcome is Outcome.EXHAUSTED and complete:
                self.state.raise_bound(capacity + 1)
            yield kernel.spent() - before + Slices.CALL
            is_wanted = self.state.is_open(capacity) and kernel.spent() < work_limit()
            if outcome is not Outcome.RUNNING or not is_wanted:
                return outcome


class Subsolver(NamedTuple):
    """The declaration of a subsolver.

    Attributes:
        supports: The primitives under which it is valid. It is skipped for data with any other.
        share: Its part of the time, relative to the others'.
        delay: The work that the others get first, where it is dear to start.
        deterministic: False where its steps depend on floating-point LPs.
    """

    run: Callable[[Context], Steps]
    supports: frozenset[str]
    share: int = 1
    delay: int = 0
    deterministic: bool = True


def slices(work: int = Slices.FIRST) -> Iterator[int]:
    """The lengths of a subsolver's slices, which grow up to a limit."""
    while True:
        yield work
        work = max(work, min(work + work // 2, Slices.LONGEST))
