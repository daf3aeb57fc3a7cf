"""What each heuristic does with n sorted jobs on m machines, as cases that are linear in the jobs.

Jobs and machines count from 0, job 0 is the longest, and every duration is positive. Each heuristic
is list scheduling in some order, or the best of several such runs. The orders may depend on the
durations, so a *case* fixes them, and says for which durations they are the right ones.

Exactly one case of a method holds of any instance, and the method's makespan is the least of that
case's runs. The verifier takes this on trust, and the tests compare it with the real heuristics.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise, permutations
from typing import NamedTuple

# A step of a proof names a job or a machine by one digit in base 36. A proof for 10 machines
# needs 30 jobs.
MAX_MACHINES = 10
MAX_JOBS = 35


class CriticalJob(NamedTuple):
    """The first job of a run that ends at the run's makespan.

    Attributes:
        position: Its place in the run's order.
        jobs_on_machine: How many jobs its machine holds up to it, itself included.
    """

    position: int
    jobs_on_machine: int


class RunTrace(NamedTuple):
    """The machine and the end of each job of a run, by position in the run's order."""

    machines: list[int]
    ends: list[int]

    @property
    def makespan(self) -> int:
        """When the last machine finishes."""
        return max(self.ends)

    @property
    def critical(self) -> CriticalJob:
        """The first job that ends at the makespan."""
        position = self.ends.index(self.makespan)
        machine = self.machines[position]
        machines_so_far = self.machines[: position + 1]
        return CriticalJob(position, machines_so_far.count(machine))


class ListRun(NamedTuple):
    """List scheduling: each job goes to the least loaded machine, and on a tie to the lowest.

    The C++ search reads this and `Condition` as tuples, so the order of their fields matters.

    Attributes:
        order: All the jobs, in the order in which they are placed.
        together: So many of the first go on machine 0 instead.
        critical: What the case assumes of the run's critical job, if anything.
    """

    order: tuple[int, ...]
    together: int = 0
    critical: CriticalJob | None = None

    def place(self, jobs: Sequence[int], m: int) -> RunTrace:
        """Carry the run out on these durations."""
        loads = [0] * m
        machines = []
        ends = []
        for position, job in enumerate(self.order):
            machine = 0
            if position >= self.together:
                machine = loads.index(min(loads))
            loads[machine] += jobs[job]
            machines.append(machine)
            ends.append(loads[machine])
        return RunTrace(machines, ends)

    def holds(self, jobs: Sequence[int], m: int) -> bool:
        """Whether these durations give the critical job that the case assumes."""
        if self.critical is None:
            return True
        return self.place(jobs, m).critical == self.critical


class Condition(NamedTuple):
    """The jobs `more` add up to at least the jobs `less`, or if `strict` to more than them."""

    more: tuple[int, ...]
    less: tuple[int, ...]
    strict: bool

    def holds(self, jobs: Sequence[int]) -> bool:
        """Whether the condition is true of these durations."""
        more = sum(jobs[job] for job in self.more)
        less = sum(jobs[job] for job in self.less)
        if self.strict:
            return more > less
        return more >= less


class MethodCase(NamedTuple):
    """The runs that a method makes where `conditions`, and what the runs assume, all hold.

    A saved proof refers to a case by its name, which begins with the number of jobs, as in "n=7".
    """

    name: str
    runs: tuple[ListRun, ...]
    conditions: tuple[Condition, ...] = ()

    @property
    def jobs(self) -> int:
        """How many jobs the case is about."""
        return len(self.runs[0].order)

    def holds(self, jobs: Sequence[int], m: int) -> bool:
        """Whether these durations fall into the case."""
        if not all(condition.holds(jobs) for condition in self.conditions):
            return False
        return all(run.holds(jobs, m) for run in self.runs)

    def makespan(self, jobs: Sequence[int], m: int) -> int:
        """The makespan of the best run."""
        return min(run.place(jobs, m).makespan for run in self.runs)


def lpt(n: int, m: int) -> Iterator[MethodCase]:
    """LPT has one case: a single run, longest job first."""
    longest_first = tuple(range(n))
    yield MethodCase(f"n={n}", (ListRun(longest_first),))


def lpt_rev(n: int, m: int) -> Iterator[MethodCase]:
    """LPT-REV has a case for each job j that can be critical in LPT, as the k-th on its machine.

    It runs LPT, and then LPT twice more with some jobs put on machine 0 first: the job j alone, and
    the k jobs that end with j in the sorted order.
    """
    longest_first = tuple(range(n))
    for j in range(n):
        for k in range(1, j + 2):
            plain = ListRun(longest_first, critical=CriticalJob(j, k))
            after_one = _lpt_after(range(j, j + 1), n)
            after_k = _lpt_after(range(j - k + 1, j + 1), n)
            name = f"n={n} j={j + 1} k={k}"
            yield MethodCase(name, (plain, after_one, after_k))


def _lpt_after(first: range, n: int) -> ListRun:
    """The run that puts the jobs `first` on machine 0, and goes on with the others as LPT does."""
    others = [job for job in range(n) if job not in first]
    return ListRun((*first, *others), together=len(first))


def slack(n: int, m: int) -> Iterator[MethodCase]:
    """SLACK has a case for each order of its tuples.

    It cuts the sorted jobs into tuples of m. The tuples go by falling slack, and those of equal
    slack in their sorted order.
    """
    tuples = [range(first, min(first + m, n)) for first in range(0, n, m)]
    for ordered in permutations(tuples):
        numbers = [str(tuples.index(jobs) + 1) for jobs in ordered]
        name = f"n={n} tuples={','.join(numbers)}"
        run = ListRun(tuple(chain.from_iterable(ordered)))
        conditions = [_goes_before(a, b, m) for a, b in pairwise(ordered)]
        yield MethodCase(name, (run,), tuple(conditions))


def _goes_before(a: range, b: range, m: int) -> Condition:
    """The condition under which SLACK places the tuple `a` before the tuple `b`.

    A tuple's slack is its first job less its m-th, and a missing m-th job counts as 0. So
    slack(a) >= slack(b) says that first(a) + mth(b) >= first(b) + mth(a).
    """
    mth_of_a = a[m - 1 :]  # one job, or none
    mth_of_b = b[m - 1 :]
    a_loses_a_tie = a[0] > b[0]
    return Condition(more=(a[0], *mth_of_b), less=(b[0], *mth_of_a), strict=a_loses_a_tie)


# For each method, the function that lists its cases for n jobs on m machines.
METHODS: dict[str, Callable[[int, int], Iterator[MethodCase]]] = {
    "lpt": lpt,
    "lpt-rev": lpt_rev,
    "slack": slack,
}


def cases_up_to(method: str, max_jobs: int, m: int) -> Iterator[MethodCase]:
    """The method's cases for 1 to `max_jobs` jobs, by rising number of jobs."""
    for n in range(1, max_jobs + 1):
        yield from METHODS[method](n, m)


def case_of(method: str, jobs: Sequence[int], m: int) -> MethodCase:
    """The case that holds of these sorted, positive durations."""
    cases = METHODS[method](len(jobs), m)
    return next(case for case in cases if case.holds(jobs, m))


def makespan_of(method: str, jobs: Sequence[int], m: int) -> int:
    """The method's makespan on these sorted, positive durations."""
    return case_of(method, jobs, m).makespan(jobs, m)
