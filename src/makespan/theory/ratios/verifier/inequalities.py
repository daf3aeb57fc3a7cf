"""The inequalities that a proof may use, and why a counterexample satisfies each of them.

Fix a claim, a case, and a counterexample in that case that `job_limit` leaves. Its variables are
the durations, the optimum T, the threshold Z = ratio * T, and each run's makespan.

An inequality says that a linear form in these is at least 0 or, if it is strict, above 0. Its name
is a letter and up to three numbers, such as p0.5.2. Some hold of every counterexample:

    z VARIABLE                 the variable is not below zero
    s JOB                      the job is no shorter than the next, and the last is positive
    t                          the total of the jobs fits into m times the optimum
    r                          the threshold is at least the ratio times the optimum
    l RUN                      the run ends late: at the threshold or after it
    d                          the short jobs were deleted
    g CONDITION                a condition that the case gives

The others rest on the start of one path (see `decisions`). They hold whenever the counterexample's
path starts that way. If no counterexample's path can start that way, nothing is at stake.

    k RUN, u RUN               a lower and an upper limit on the run's makespan
    p RUN.POSITION.MACHINE     a job was placed on a machine no fuller than this one
    e RUN.POSITION             a job ends by the run's makespan
    c RUN.POSITION.MACHINES    the jobs to come cover these machines up to the critical job's start
    f DEPTH.MACHINES           the jobs to come fit on these machines of the optimum

MACHINES is a set, written as the number whose bit i is set if it holds machine i.

A form is held as one integer, with `_BITS` bits for each variable's coefficient. So forms are
added, subtracted and multiplied by a number just as integers are.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import ListRun, MethodCase
from makespan.theory.ratios.verifier.decisions import Path
from makespan.theory.ratios.verifier.fault import Fault, require

# A step adds at most 100 forms, with coefficients below 10^9 and multipliers below 10^18. The sum's
# coefficients are below 2^97, so the integer is 0 only if every one of them is.
_BITS = 100

_NOT_LIST_SCHEDULED = "it takes a job that is placed first for list scheduled"


class Inequality(NamedTuple):
    """The statement that `form` is at least 0 or, if `strict`, that it is above 0."""

    form: int
    strict: bool


class InequalityRecipe(NamedTuple):
    """What the name of an inequality stands for.

    Attributes:
        path_index: The path that it rests on.
        depth: How many decisions of that path it rests on.
        build: Makes the inequality from exactly those decisions.
    """

    path_index: int
    depth: int
    build: Callable[[Path], Inequality]


class Inequalities:
    """All the inequalities about a counterexample to one claim in one case.

    Attributes:
        jobs: The form of each job's duration, longest first.
        optimum: The form of T.
        threshold: The form of Z.
        makespans: The form of each run's makespan.
    """

    def __init__(self, claim: RatioClaim, case: MethodCase) -> None:
        self._claim = claim
        self._case = case
        self._m = claim.machines
        n = case.jobs
        variable_count = n + 2 + len(case.runs)
        self._variables = [1 << (_BITS * index) for index in range(variable_count)]
        self.jobs = self._variables[:n]
        self.optimum = self._variables[n]
        self.threshold = self._variables[n + 1]
        self.makespans = self._variables[n + 2 :]

    def find(self, name: str) -> InequalityRecipe:
        """How to build the inequality called `name`. Raises a `Fault` if there is none."""
        letter = name[0]
        numbers = [int(number) for number in name[1:].split(".") if number]
        m = self._m
        runs = len(self._case.runs)
        optimum_path = runs

        # A run's path opens with its critical position. So `position + 1` decisions place the jobs
        # before that position, and `position + 2` place its own job too.
        match letter, numbers:
            case "k", [run] if run < runs:
                build = partial(self._least_makespan, run)
                return InequalityRecipe(run, 1, build)
            case "u", [run] if run < runs:
                build = partial(self._most_makespan, run)
                return InequalityRecipe(run, 1, build)
            case "p", [run, position, other] if run < runs and other < m:
                build = partial(self._placement, run, other)
                return InequalityRecipe(run, position + 2, build)
            case "e", [run, position] if run < runs:
                build = partial(self._end, run)
                return InequalityRecipe(run, position + 2, build)
            case "c", [run, position, bits] if run < runs and bits < 2**m:
                build = partial(self._cover, run, _members(bits))
                return InequalityRecipe(run, position + 1, build)
            case "f", [depth, bits] if bits < 2 ** min(depth, m):
                # The path must have decided the number of jobs on each of these machines.
                build = partial(self._fit, _members(bits))
                return InequalityRecipe(optimum_path, depth, build)

        inequality = self._of_every_counterexample(letter, numbers)
        return InequalityRecipe(optimum_path, 0, lambda _path: inequality)

    def _of_every_counterexample(self, letter: str, numbers: list[int]) -> Inequality:
        """An inequality that rests on no decision."""
        claim = self._claim
        jobs = self.jobs
        m = self._m
        last_job = len(jobs) - 1
        match letter, numbers:
            case "z", [variable] if variable < len(self._variables):
                return Inequality(self._variables[variable], strict=False)
            case "s", [job] if job < last_job:
                return Inequality(jobs[job] - jobs[job + 1], strict=False)
            case "s", [job] if job == last_job:
                return Inequality(jobs[job], strict=True)
            case "t", []:
                return Inequality(m * self.optimum - sum(jobs), strict=False)
            case "r", []:
                p, q = claim.ratio.as_integer_ratio()
                return Inequality(q * self.threshold - p * self.optimum, strict=False)
            case "l", [run] if run < len(self.makespans):
                # The method returns its best run, so every run of a counterexample is late. If the
                # claim is that the ratio is reached, a counterexample has to pass it.
                lateness = self.makespans[run] - self.threshold
                return Inequality(lateness, strict=claim.reached)
            case "d", [] if claim.has_no_short_jobs:
                # By Lemma 1 of `job_limit`, the shortest job is at least (Z - T) m / (m - 1).
                excess = self.threshold - self.optimum
                return Inequality((m - 1) * jobs[last_job] - m * excess, strict=claim.reached)
            case "g", [index] if index < len(self._case.conditions):
                condition = self._case.conditions[index]
                difference = self._total(condition.more) - self._total(condition.less)
                return Inequality(difference, condition.strict)
        raise Fault("it names an inequality that does not exist")

    def _least_makespan(self, run_index: int, path: Path) -> Inequality:
        """The makespan is at least the critical job plus the k - 1 shortest jobs before it.

        The critical job is the k-th on its machine, and the other k - 1 were placed earlier. Where
        the case does not give k, it is at least 1.
        """
        run = self._case.runs[run_index]
        critical_position = path[0]
        # A higher job number means a job that is no longer.
        shortest_first = sorted(run.order[:critical_position], reverse=True)
        companions = []
        if run.critical is not None:
            companions = shortest_first[: run.critical.jobs_on_machine - 1]
        least = self._total(companions) + self._job_at(run, critical_position)
        return Inequality(self.makespans[run_index] - least, strict=False)

    def _most_makespan(self, run_index: int, path: Path) -> Inequality:
        """The makespan is at most the critical job plus the k - 1 longest jobs before it.

        Where the case does not give k, all the earlier jobs count.
        """
        run = self._case.runs[run_index]
        critical_position = path[0]
        longest_first = sorted(run.order[:critical_position])
        companions = longest_first
        if run.critical is not None:
            companions = longest_first[: run.critical.jobs_on_machine - 1]
        most = self._total(companions) + self._job_at(run, critical_position)
        return Inequality(most - self.makespans[run_index], strict=False)

    def _placement(self, run_index: int, other: int, path: Path) -> Inequality:
        """The machine that got the path's last job was no fuller than the machine `other`.

        List scheduling takes the least loaded machine, and on a tie the lowest. So a lower machine
        that it passed over was strictly fuller.
        """
        run = self._case.runs[run_index]
        placed_before = path[1:-1]
        chosen = path[-1]
        require(len(placed_before) >= run.together, _NOT_LIST_SCHEDULED)
        loads = self._loads(run.order, placed_before)
        return Inequality(loads[other] - loads[chosen], strict=other < chosen)

    def _end(self, run_index: int, path: Path) -> Inequality:
        """The path's last job ends by the makespan.

        The critical job is the first to end at the makespan, so a job before it ends sooner.
        """
        run = self._case.runs[run_index]
        critical_position = path[0]
        placed = path[1:]
        loads = self._loads(run.order, placed)
        end = loads[placed[-1]]
        position = len(placed) - 1
        return Inequality(self.makespans[run_index] - end, strict=position < critical_position)

    def _cover(self, run_index: int, machines: list[int], path: Path) -> Inequality:
        """The jobs still to come before the critical one lift these machines to its start.

        The critical job starts on the least loaded machine, so by then every load is at least its
        start. These machines can gain no more than all the jobs that are placed in between.
        """
        run = self._case.runs[run_index]
        critical_position = path[0]
        placed = path[1:]
        require(critical_position >= run.together, _NOT_LIST_SCHEDULED)
        require(
            len(placed) <= critical_position,
            "it counts a load from after the critical job's start",
        )
        loads = self._loads(run.order, placed)
        start = self.makespans[run_index] - self._job_at(run, critical_position)
        shortfall = sum(start - loads[machine] for machine in machines)
        to_come = self._total(run.order[len(placed) : critical_position])
        return Inequality(to_come - shortfall, strict=False)

    def _fit(self, machines: list[int], path: Path) -> Inequality:
        """These machines of the optimum have room for the shortest jobs in their free places.

        The path says how many more jobs they get. Whichever jobs those are, they add up to at least
        as many of the shortest, and no machine passes the optimum.
        """
        n = len(self.jobs)
        counts = path[: self._m]
        placed = path[self._m :]
        loads = self._loads(range(n), placed)
        free_places = 0
        room = 0
        for machine in machines:
            free_places += counts[machine] - placed.count(machine)
            room += self.optimum - loads[machine]
        shortest = self.jobs[n - free_places :]
        return Inequality(room - sum(shortest), strict=False)

    def _job_at(self, run: ListRun, position: int) -> int:
        """The form of the job at this position of the run's order."""
        return self.jobs[run.order[position]]

    def _total(self, jobs: Sequence[int]) -> int:
        return sum(self.jobs[job] for job in jobs)

    def _loads(self, order: Sequence[int], placed: Path) -> list[int]:
        """The form of each load, once the first jobs of `order` are on the machines `placed`."""
        loads = [0] * self._m
        for position, machine in enumerate(placed):
            job = order[position]
            loads[machine] += self.jobs[job]
        return loads


def _members(bits: int) -> list[int]:
    """The machines whose bits are set."""
    return [machine for machine in range(bits.bit_length()) if bits & (1 << machine)]
