"""The decisions that describe a counterexample, and the inequalities that follow from them.

Fix a claim, a case, and a counterexample in that case that `job_limit` leaves. Its variables are
the durations, the optimum T, the threshold Z = ratio * T, and each run's makespan. It has one path
of decisions for each run, and a last one for the optimum:

- A run's path is the position of its critical job, and then the machine of each job in its order.
- The optimum's path is the number of jobs on each machine of one optimal plan, and then the machine
  of each job, longest first. The plan's machines are numbered by falling number of jobs, and those
  with equal numbers by their first job.

`choices` lists all that can come next on a path. An inequality is named by a letter and numbers,
such as p0.5.2, and says that a linear form is at least 0 or, if strict, above 0. It holds whenever
the counterexample's path starts as given. If no counterexample's path can, nothing is at stake.

A form is held as one integer, with `_BITS` bits for each variable's coefficient, so that adding
forms is adding integers.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from makespan.theory.ratios.job_limit import RatioClaim
from makespan.theory.ratios.methods import MethodCase

Path: TypeAlias = Sequence[int]
Inequality: TypeAlias = tuple[int, bool]  # the form, and whether it is strict

# A step adds at most 100 forms, with coefficients below 10^9 and multipliers below 10^18. The sum's
# coefficients are below 2^97, so the integer is 0 only if every one of them is.
_BITS = 100


class Fault(Exception):
    """Why a proof proves nothing."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Fault(fault)


class Inequalities:
    def __init__(self, claim: RatioClaim, case: MethodCase) -> None:
        self.claim, self.case, self.m, self.n = claim, case, claim.machines, case.jobs
        self.variables = [1 << (_BITS * i) for i in range(self.n + 2 + len(case.runs))]
        self.jobs, self.makespans = self.variables[: self.n], self.variables[self.n + 2 :]
        self.optimum, self.threshold = self.variables[self.n : self.n + 2]

    def choices(self, which: int, path: Path) -> list[int]:
        """Every decision that can follow `path`, which is that of a run or else the optimum's."""
        is_run = which < len(self.case.runs)
        require(len(path) < self.n + (1 if is_run else self.m), "it branches on a whole path")
        return self._run_choices(which, path) if is_run else self._optimum_choices(path)

    def _run_choices(self, h: int, path: Path) -> list[int]:
        _, together, critical = self.case.runs[h]
        if not path:  # of the jobs that are placed together, the last ends later than the others
            return [critical[0]] if critical else list(range(max(together - 1, 0), self.n))
        placed, machines = path[1:], range(self.m)
        idle = [i for i in machines if i not in placed]
        possible = [0] if len(placed) < together else idle[:1] or list(machines)
        if critical and len(placed) == critical[0]:
            return [i for i in possible if placed.count(i) + 1 == critical[1]]
        return possible

    def _optimum_choices(self, path: Path) -> list[int]:
        counts, placed = path[: self.m], path[self.m :]
        if len(counts) < self.m:
            left, machines_left = self.n - sum(counts), self.m - len(counts)
            return [c for c in range(min([left, *counts]) + 1) if c * machines_left >= left]
        return [
            i
            for i in range(self.m)
            if placed.count(i) < counts[i]
            and (i == 0 or counts[i - 1] > counts[i] or i - 1 in placed)
        ]

    def find(self, name: str) -> tuple[int, int, Callable[[Path], Inequality]]:
        """Which path an inequality rests on, on how many of its decisions, and how to build it."""
        last = len(self.case.runs)
        match name[0], [int(number) for number in name[1:].split(".") if number]:
            case "k", [h] if h < last:
                return h, 1, lambda path: self._least_makespan(h, path)
            case "u", [h] if h < last:
                return h, 1, lambda path: self._most_makespan(h, path)
            case "p", [h, position, other] if h < last and other < self.m:
                return h, position + 2, lambda path: self._placement(h, path, other)
            case "e", [h, position] if h < last:
                return h, position + 2, lambda path: self._end(h, path)
            case "c", [h, position, bits] if h < last and bits < 2**self.m:
                return h, position + 1, lambda path: self._cover(h, path, _members(bits))
            case "f", [depth, bits] if bits < 2 ** min(depth, self.m):
                return last, depth, lambda path: self._fit(path, _members(bits))
            case letter, numbers:
                inequality = self._of_every_path(letter, numbers)
        return last, 0, lambda _: inequality

    def _of_every_path(self, letter: str, numbers: list[int]) -> Inequality:
        claim, jobs, m = self.claim, self.jobs, self.m
        match letter, numbers:
            case "z", [v] if v < len(self.variables):  # no variable is below zero
                return self.variables[v], False
            case "s", [j] if j < self.n - 1:  # the jobs are sorted
                return jobs[j] - jobs[j + 1], False
            case "s", [j] if j == self.n - 1:  # and positive
                return jobs[j], True
            case "t", []:  # their total fits
                return m * self.optimum - sum(jobs), False
            case "r", []:  # the threshold is the ratio times the optimum
                p, q = claim.ratio.as_integer_ratio()
                return q * self.threshold - p * self.optimum, False
            case "l", [h] if h < len(self.makespans):  # every run ends late
                return self.makespans[h] - self.threshold, claim.reached
            case "d", [] if claim.has_no_short_jobs:  # the short jobs were deleted
                return (m - 1) * jobs[-1] - m * (self.threshold - self.optimum), claim.reached
            case "g", [i] if i < len(self.case.conditions):  # given by the case
                more, less, strict = self.case.conditions[i]
                return self._sum(more) - self._sum(less), strict
        raise Fault("it names an inequality that does not exist")

    def _least_makespan(self, h: int, path: Path) -> Inequality:
        """The critical job follows k - 1 earlier ones, which are at least the shortest."""
        order, _, critical = self.case.runs[h]
        shortest = sorted(order[: path[0]], reverse=True)[: critical[1] - 1 if critical else 0]
        return self.makespans[h] - self._sum([*shortest, order[path[0]]]), False

    def _most_makespan(self, h: int, path: Path) -> Inequality:
        """Those are at most the longest. Where k is not given, they are at most all."""
        order, _, critical = self.case.runs[h]
        longest = sorted(order[: path[0]])[: critical[1] - 1 if critical else None]
        return self._sum([*longest, order[path[0]]]) - self.makespans[h], False

    def _placement(self, h: int, path: Path, other: int) -> Inequality:
        """The last job went to the least loaded machine, and a lower one would have won a tie."""
        order, together, _ = self.case.runs[h]
        *before, chosen = path[1:]
        require(len(before) >= together, "it takes a job that is placed first for list scheduled")
        loads = self._loads(order, before)
        return loads[other] - loads[chosen], other < chosen

    def _end(self, h: int, path: Path) -> Inequality:
        """The last job ends by the makespan, and sooner if it goes before the critical job."""
        critical, *placed = path
        end = self._loads(self.case.runs[h].order, placed)[placed[-1]]
        return self.makespans[h] - end, len(placed) - 1 < critical

    def _cover(self, h: int, path: Path, machines: list[int]) -> Inequality:
        """The jobs still to come before the critical one lift these machines to its start."""
        order, together, _ = self.case.runs[h]
        critical, *placed = path
        require(critical >= together, "it takes a job that is placed first for list scheduled")
        require(len(placed) <= critical, "it counts a load from after the critical job's start")
        loads, start = self._loads(order, placed), self.makespans[h] - self.jobs[order[critical]]
        to_come = self._sum(order[len(placed) : critical])
        return sum(loads[i] - start for i in machines) + to_come, False

    def _fit(self, path: Path, machines: list[int]) -> Inequality:
        """These machines of the optimum have room for the shortest jobs in their free places."""
        counts, placed = path[: self.m], path[self.m :]
        loads = self._loads(range(self.n), placed)
        free = sum(counts[i] - placed.count(i) for i in machines)
        room = sum(self.optimum - loads[i] for i in machines)
        return room - sum(self.jobs[self.n - free :]), False

    def _sum(self, jobs: Sequence[int]) -> int:
        return sum(self.jobs[job] for job in jobs)

    def _loads(self, order: Sequence[int], placed: Path) -> list[int]:
        loads = [0] * self.m
        for position, machine in enumerate(placed):
            loads[machine] += self.jobs[order[position]]
        return loads


def _members(bits: int) -> list[int]:
    return [i for i in range(bits.bit_length()) if bits >> i & 1]
