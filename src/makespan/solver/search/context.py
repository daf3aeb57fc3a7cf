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

    Attributes:
        start: While there is no incumbent, an assignment that breaks some primitives.
        copy_work: What it costs to set a kernel up, or to read its solution.
    """

    start: Indices | None = None

    def __init__(
        self, data: ProblemData, state: SearchState, driver: Driver, portfolio: Portfolio
    ) -> None:
        self.data = data
        self.state = state
        self.driver = driver
        self.portfolio = portfolio
        self.copy_work = Slices.COPY_JOB * data.jobs + Slices.COPY_MACHINE * data.machines

    def offer(self, kernel: Kernel) -> None:
        """Offer the kernel's solution. Jobs of no length that it does not see stay in place."""
        incumbent = self.state.incumbent
        machine_of = filled(self.data.jobs, 0) if incumbent is None else incumbent.machine_of.copy()
        makespan = kernel.write(machine_of)
        self.state.offer(Solution(makespan, machine_of))

    def decide(
        self,
        kernel: TreeKernel,
        capacity: int,
        complete: bool = True,
        work_limit: float = math.inf,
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
            is_wanted = self.state.is_open(capacity) and kernel.spent() < work_limit
            if outcome is not Outcome.RUNNING or not is_wanted:
                return outcome


class Subsolver(NamedTuple):
    """The declaration of a subsolver.

    Attributes:
        supports: A `Support` with the primitives under which it is valid. It is skipped for data
            with any other.
        share: Its part of the time, relative to the others'.
        delay: The work that the others get first, where it is dear to start.
        deterministic: False where its steps depend on floating-point LPs.
    """

    run: Callable[[Context], Steps]
    supports: frozenset[str]
    share: int = 1
    delay: int = 0
    deterministic: bool = True

    def can_run(self, context: Context) -> bool:
        """Whether it is valid for the data, and keeps the call as repeatable as that must be."""
        if context.driver.params.deterministic and not self.deterministic:
            return False
        return context.data.primitives <= self.supports


def slices(work: int = Slices.FIRST) -> Iterator[int]:
    """The lengths of a subsolver's slices, which grow up to a limit."""
    while True:
        yield work
        work = next_slice(work)


def next_slice(work: int) -> int:
    """The length of the slice after one of this length."""
    if work >= Slices.LONGEST:
        return work
    return min(work + work // 2, Slices.LONGEST)
