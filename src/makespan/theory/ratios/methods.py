"""What each heuristic does with n sorted jobs on m machines, as cases that are linear in the jobs.

Jobs and machines count from 0, job 0 is the longest, and every duration is positive. Exactly one
case of a method holds of any such instance, and the method's makespan is the least of that case's
runs. The tests compare that with the real heuristics.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise, permutations
from typing import NamedTuple

# A step of a proof names a job or a machine by one digit in base 36. A proof for 10 machines
# needs 30 jobs.
MAX_MACHINES = 10
MAX_JOBS = 35


class ListRun(NamedTuple):
    """List scheduling: each job goes to the least loaded machine, and on a tie to the lowest.

    The run's critical job is the first one placed that ends at its makespan.

    Attributes:
        order: All the jobs, in the order in which they are placed.
        together: So many of the first go on machine 0 instead.
        critical: None, or what the case assumes: the critical job's position in `order`, and how
            many jobs its machine holds up to it.
    """

    order: tuple[int, ...]
    together: int = 0
    critical: tuple[int, int] | None = None

    def place(self, jobs: Sequence[int], m: int) -> tuple[list[int], list[int]]:
        """The machine and the end of each job, by position in `order`."""
        loads, machines, ends = [0] * m, [], []
        for position, job in enumerate(self.order):
            machine = 0 if position < self.together else loads.index(min(loads))
            loads[machine] += jobs[job]
            machines.append(machine)
            ends.append(loads[machine])
        return machines, ends

    def holds(self, jobs: Sequence[int], m: int) -> bool:
        if self.critical is None:
            return True
        machines, ends = self.place(jobs, m)
        position = ends.index(max(ends))
        return self.critical == (position, machines[: position + 1].count(machines[position]))


class Condition(NamedTuple):
    """The jobs `more` add up to at least the jobs `less`, or if `strict` to more than them."""

    more: tuple[int, ...]
    less: tuple[int, ...]
    strict: bool

    def holds(self, jobs: Sequence[int]) -> bool:
        excess = sum(jobs[job] for job in self.more) - sum(jobs[job] for job in self.less)
        return excess > 0 if self.strict else excess >= 0


class MethodCase(NamedTuple):
    """The runs that a method makes where `conditions`, and what the runs assume, all hold."""

    name: str
    runs: tuple[ListRun, ...]
    conditions: tuple[Condition, ...] = ()

    @property
    def jobs(self) -> int:
        return len(self.runs[0].order)

    def holds(self, jobs: Sequence[int], m: int) -> bool:
        return all(condition.holds(jobs) for condition in self.conditions) and all(
            run.holds(jobs, m) for run in self.runs
        )

    def makespan(self, jobs: Sequence[int], m: int) -> int:
        return min(max(run.place(jobs, m)[1]) for run in self.runs)


def lpt(n: int, m: int) -> Iterator[MethodCase]:
    yield MethodCase(f"n={n}", (ListRun(tuple(range(n))),))


def lpt_rev(n: int, m: int) -> Iterator[MethodCase]:
    """LPT has the critical job j, the k-th on its machine. Then LPT({j}) and LPT({j-k+1..j})."""

    def lpt_after(first: range) -> ListRun:
        return ListRun(
            (*first, *(job for job in range(n) if job not in first)), together=len(first)
        )

    for j in range(n):
        for k in range(1, j + 2):
            plain = ListRun(tuple(range(n)), critical=(j, k))
            reruns = lpt_after(range(j, j + 1)), lpt_after(range(j - k + 1, j + 1))
            yield MethodCase(f"n={n} j={j + 1} k={k}", (plain, *reruns))


def slack(n: int, m: int) -> Iterator[MethodCase]:
    """Tuples of m jobs go by falling slack, and those of equal slack in their sorted order."""

    def goes_before(a: range, b: range) -> Condition:
        # A tuple's slack is its first job less its last, which is 0 if the tuple is not full.
        return Condition((a[0], *b[m - 1 :]), (b[0], *a[m - 1 :]), strict=a[0] > b[0])

    for tuples in permutations(range(n)[first : first + m] for first in range(0, n, m)):
        name = f"n={n} tuples=" + ",".join(str(jobs[0] // m + 1) for jobs in tuples)
        conditions = tuple(goes_before(a, b) for a, b in pairwise(tuples))
        yield MethodCase(name, (ListRun(tuple(chain(*tuples))),), conditions)


METHODS: dict[str, Callable[[int, int], Iterator[MethodCase]]] = {
    "lpt": lpt,
    "lpt-rev": lpt_rev,
    "slack": slack,
}


def case_of(method: str, jobs: Sequence[int], m: int) -> MethodCase:
    """The case that holds of these sorted, positive durations."""
    return next(case for case in METHODS[method](len(jobs), m) if case.holds(jobs, m))
