"""A scheduling problem and a solution to it, as the checker sees them."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from makespan.checker.fixed_point import FLOAT_DIGITS, Array

NONE = -1  # in an array of machines or of setups: this job has none

# What "optimal" promises, relatively, where durations are floats with too many digits for the
# solver to add up exactly. See "Numbers" in docs/reference/library.md.
_FLOAT_OPTIMALITY = Fraction(1, 10**9)
# A float addition errs by about half of this at most, and both the plan's sums and ours may.
_ROUNDING_PER_STEP = Fraction(2, 10**16)
# Allows for the roundings that do not depend on the number of jobs: parsing, units and printing.
_OTHER_STEPS = 100


class Resource(NamedTuple):
    """Something that jobs use up. The numbers are integers: the plan's own times `scale`."""

    name: str
    uses: Array  # one for each job
    capacities: Array  # one for each machine; for the cost of moves, one budget or none
    scale: int
    is_exact: bool  # as in `Instance`

    def limits(self, strictly: bool = False) -> Array:
        """The capacities, with the benefit of any doubt about rounding, or `strictly` without."""
        if self.is_exact:
            return self.capacities
        doubt = self.capacities // _FLOAT_OPTIMALITY.denominator
        return np.asarray(self.capacities + (-doubt if strictly else doubt))

    def written(self, scaled: int) -> str:
        return written(Fraction(int(scaled), self.scale))


class Setups(NamedTuple):
    """A machine pays a setup's cost once if it has any job that needs it."""

    labels: Sequence[str]
    costs: Array  # on the scale of the durations
    needed: Array  # for each job, the index of its setup, or NONE


@dataclass(frozen=True)
class Instance:
    """Jobs, machines and constraints.

    Durations and loads are integers: the plan's own numbers times `scale`.
    """

    durations: Array
    initial_loads: Array  # one for each machine
    scale: int
    is_whole: bool  # whether the plan has only integers, so that none of its sums was rounded
    describe: Callable[[int], str]  # how a message refers to the job with this index
    max_jobs: int | None = None
    equal_counts: bool = False
    contiguous: bool = False
    deadline: Fraction | None = None  # in the plan's unit
    pins: Array | None = None  # each job's machine, or NONE
    groups: Sequence[str] | None = None  # each job's label, or ""
    speeds: Sequence[Fraction] | None = None
    resources: Sequence[Resource] = ()
    apart: Sequence[str] | None = None  # each job's label, or ""
    eligible: Sequence[frozenset[int]] | None = None  # each job's machines; if none, it is free
    setups: Setups | None = None
    previous: Array | None = None  # each job's machine in the plan before, or NONE
    move_costs: Resource | None = None  # given with `previous`

    @property
    def machines(self) -> int:
        return len(self.initial_loads)

    def on(self, machines: int) -> "Instance":
        """The same problem on the first so many machines."""
        return replace(
            self,
            initial_loads=self.initial_loads[:machines],
            speeds=self.speeds and self.speeds[:machines],
            resources=[r._replace(capacities=r.capacities[:machines]) for r in self.resources],
        )

    @cached_property
    def homes(self) -> Array:
        """The machine that each job must stay on or pay for moving, or NONE if it is free."""
        if self.previous is None:
            return np.full(len(self.durations), NONE)
        return np.where(self.previous < self.machines, self.previous, NONE)

    @property
    def move_budget(self) -> int | None:
        """The most that moves may cost, if there is a limit."""
        costs = self.move_costs
        return int(costs.limits()[0]) if costs is not None and len(costs.capacities) else None

    @cached_property
    def total(self) -> int:
        """No machine can have more work than this."""
        setups = 0 if self.setups is None else self.setups.costs.sum()
        return int(self.durations.sum() + self.initial_loads.sum() + setups)

    @cached_property
    def representatives(self) -> Array:
        """For each job, the first job of its group, or itself if it is in none."""
        if self.groups is None:
            return np.arange(len(self.durations))
        first: dict[str, int] = {}
        jobs = (first.setdefault(label, j) if label else j for j, label in enumerate(self.groups))
        return np.fromiter(jobs, np.intp, len(self.groups))

    @cached_property
    def rounding(self) -> Fraction:
        """How far off, relatively, a sum may be because the plan states it as a float."""
        steps = 0 if self.is_whole else len(self.durations) + _OTHER_STEPS
        return steps * _ROUNDING_PER_STEP

    @property
    def is_exact(self) -> bool:
        """Whether the numbers are so short that anyone who reads them gets just these values."""
        terms = (term for speed in self.speeds or () for term in speed.as_integer_ratio())
        return self.is_whole or max(self.total, self.scale, *terms) < 10**FLOAT_DIGITS

    @property
    def optimality_tolerance(self) -> Fraction:
        """How far above the optimum, relatively, a plan may be and still be called optimal."""
        return self.rounding if self.is_exact else max(self.rounding, _FLOAT_OPTIMALITY)

    def time(self, work: int, machine: int) -> Fraction:
        """How long this machine takes over so much work, in the plan's unit."""
        time = Fraction(int(work), self.scale)
        return time / self.speeds[machine] if self.speeds else time

    def times(self, work: Array, machines: Array) -> Array:
        """The same for many, as a plan states times: as integers, or else as floats."""
        times = work if self.is_whole else np.asarray(work / self.scale, float)
        with np.errstate(over="ignore"):  # no plan can state such a makespan, so it fails on that
            return times / np.array(self.speeds, float)[machines] if self.speeds else times


@dataclass(frozen=True)
class Allocation:
    """A machine for each job of an instance. It may break the constraints: see `rules`."""

    instance: Instance
    assignment: Array

    @cached_property
    def job_counts(self) -> Array:
        return np.bincount(self.assignment, minlength=self.instance.machines)

    @cached_property
    def before_jobs(self) -> Array:
        """The work that each machine does first: its initial load and its setups."""
        work, setups = self.instance.initial_loads.copy(), self.instance.setups
        if setups is not None and (count := len(setups.costs)):
            pairs = self.assignment.astype(np.int64) * count + setups.needed
            machines, paid = np.divmod(np.unique(pairs[setups.needed != NONE]), count)
            np.add.at(work, machines, setups.costs[paid])
        return work

    @cached_property
    def loads(self) -> Array:
        """Each machine's work, which its speed has yet to divide."""
        loads = self.before_jobs.copy()
        np.add.at(loads, self.assignment, self.instance.durations)
        return loads

    @cached_property
    def makespan(self) -> Fraction:
        """In the plan's unit."""
        if self.instance.speeds:
            return max(map(self.instance.time, self.loads.tolist(), range(len(self.loads))))
        return self.instance.time(self.loads.max(initial=0), 0)

    @cached_property
    def moved(self) -> Array:
        """Whether each job has left a machine that is still there."""
        homes = self.instance.homes
        return np.asarray((homes != NONE) & (homes != self.assignment))

    @property
    def moves(self) -> Fraction:
        """What the moves cost in all."""
        costs = self.instance.move_costs
        return Fraction(int(costs.uses[self.moved].sum()), costs.scale) if costs else Fraction(0)


def written(number: Fraction) -> str:
    """An integer in full, and any other number as the nearest float."""
    if number.denominator == 1 or number > sys.float_info.max:
        return str(int(number))
    return str(Decimal(repr(float(number))))
