"""A scheduling problem, its rules and a solution to it, as the checker sees them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from makespan.checker.amounts import FLOAT_TOLERANCE, LimitedAmount, written
from makespan.checker.arrays import NONE, sums_by
from makespan.checker.fixed_point import FLOAT_DIGITS, Array, Number
from makespan.checker.groups import JobGroups

__all__ = ["Allocation", "Instance", "LoadRuleCheck", "RuleCheck", "RuleValues", "written"]

Kind = TypeVar("Kind", bound="RuleCheck")

# A float addition errs by about half of this at most, and both the plan's sums and ours may.
_ROUNDING_PER_STEP = Fraction(2, 10**16)
# Allows for the roundings that do not depend on the number of jobs: parsing, units and printing.
_OTHER_STEPS = 100


class RuleValues(NamedTuple):
    """A plan's rules as they were given: the keyword arguments of `solve`, with jobs by index."""

    given: Mapping[str, Any]  # each keyword has a type of its own, which its rule declares
    work: Mapping[str, Array]  # by keyword, a rule's `stated_work` on the scale of the durations


class RuleCheck(ABC):
    """The checker's opinion on one rule. Unless it is a `LoadRuleCheck`, it changes no load."""

    keyword: ClassVar[str]  # as in `solve`
    relation: ClassVar[str] = ""  # what a message says of two jobs in one of its `job_groups`

    @classmethod
    @abstractmethod
    def add_to(cls, instance: "Instance", values: RuleValues) -> "Instance":
        """The instance with this rule, which the values have."""

    def violations(self, solution: "Allocation", strictly: bool) -> Iterator[str]:
        """Each way in which the solution breaks the rule. See `rules.violations`."""
        return iter(())

    def on(self, machines: int) -> Self:
        """The rule on the first so many machines. One with a value for each must override this."""
        return self

    # The next three compare a plan with its file of jobs. Either may lack the rule, so they take
    # an instance. They give None if the rule never has anything of the kind to say.

    @classmethod
    def job_terms(cls, instance: "Instance") -> Sequence[str] | None:
        """What it says of each job, in words that are equal just where two files agree."""
        return None

    @classmethod
    def job_groups(cls, instance: "Instance") -> JobGroups | None:
        """The jobs that it relates to each other."""
        return None

    @classmethod
    def limits(cls, instance: "Instance") -> Sequence[LimitedAmount] | None:
        """The amounts that it limits."""
        return None


class LoadRuleCheck(RuleCheck):
    """A rule with a share in the machines' loads.

    No bound is confirmed under such a rule until `packing` lists it as one that is understood.
    """

    @classmethod
    @abstractmethod
    def stated_work(cls, values: RuleValues) -> Sequence[Number]:
        """Its numbers that are in the unit of the durations, and so must share their scale."""

    @abstractmethod
    def share(self, solution: "Allocation") -> Array:
        """The work that it gives each machine, ahead of the machine's jobs."""

    @abstractmethod
    def most_work(self) -> int:
        """An upper bound on the work that this rule adds to any one machine."""


@dataclass(frozen=True)
class Instance:
    """Jobs, machines and rules.

    Durations and loads are *work*, in integers: the plan's own numbers times `scale`.
    """

    durations: Array
    machines: int
    scale: int
    is_whole: bool  # whether the plan has only integers, so that none of its sums was rounded
    describe: Callable[[int], str]  # how a message refers to the job with this index
    rules: tuple[RuleCheck, ...] = ()
    unknown_rules: tuple[str, ...] = ()  # the keywords that the checker has no file for

    # What the makespan and the moves of a solution are measured by. Their rules fill these in.
    speeds: Sequence[Fraction] = ()  # one for each machine, or none if all are 1
    deadline: Fraction | None = None  # in the plan's unit
    previous: Array | None = None  # each job's machine in the plan before, or NONE
    move_costs: LimitedAmount | None = None

    @property
    def jobs(self) -> int:
        return len(self.durations)

    @property
    def load_rules(self) -> list[LoadRuleCheck]:
        return [rule for rule in self.rules if isinstance(rule, LoadRuleCheck)]

    def find(self, kind: type[Kind]) -> Kind | None:
        """Its rule of this kind, if it has one."""
        for rule in self.rules:
            if isinstance(rule, kind):
                return rule
        return None

    def with_rule(self, rule: RuleCheck) -> "Instance":
        """A copy with one more rule."""
        return replace(self, rules=(*self.rules, rule))

    def without(self, *kinds: type[RuleCheck]) -> "Instance":
        """A copy without the rules of these kinds."""
        kept = [rule for rule in self.rules if not isinstance(rule, kinds)]
        return replace(self, rules=tuple(kept))

    def on(self, machines: int) -> "Instance":
        """The same problem on the first so many machines."""
        machines = min(machines, self.machines)
        rules = tuple(rule.on(machines) for rule in self.rules)
        return replace(self, machines=machines, rules=rules, speeds=self.speeds[:machines])

    @cached_property
    def homes(self) -> Array:
        """The machine that each job must stay on or pay for moving, or NONE if it is free."""
        if self.previous is None:
            return np.full(self.jobs, NONE)
        return np.where(self.previous < self.machines, self.previous, NONE)

    @cached_property
    def total(self) -> int:
        """An upper bound on the work of any one machine."""
        shares = sum(rule.most_work() for rule in self.load_rules)
        return int(self.durations.sum()) + shares

    @cached_property
    def rounding(self) -> Fraction:
        """How far off, relatively, a sum may be because the plan states it as a float."""
        if self.is_whole:
            return Fraction(0)
        return (self.jobs + _OTHER_STEPS) * _ROUNDING_PER_STEP

    @property
    def is_exact(self) -> bool:
        """Whether the numbers are so short that anyone who reads them gets just these values."""
        if self.is_whole:
            return True
        integers = [self.total, self.scale]
        for speed in self.speeds:
            integers += speed.as_integer_ratio()
        return bool(max(integers) < 10**FLOAT_DIGITS)

    @property
    def optimality_tolerance(self) -> Fraction:
        """How far above the optimum, relatively, a plan may be and still be called optimal."""
        if self.is_exact:
            return self.rounding
        return max(self.rounding, FLOAT_TOLERANCE)

    def time(self, work: int, machine: int) -> Fraction:
        """How long this machine takes over so much work, in the plan's unit."""
        time = Fraction(int(work), self.scale)
        if self.speeds:
            return time / self.speeds[machine]
        return time

    def times(self, work: Array, machines: Array) -> Array:
        """The time of each amount of work on its machine, in integers or floats as in a plan."""
        if self.is_whole:
            return work
        times = np.asarray(work / self.scale, float)
        if not self.speeds:
            return times
        speeds = np.array(self.speeds, float)
        with np.errstate(over="ignore"):  # no plan can state such a makespan, so it fails on that
            return np.asarray(times / speeds[machines])


@dataclass(frozen=True)
class Allocation:
    """A machine for each job of an instance. It may break the rules: see `rules.violations`."""

    instance: Instance
    assignment: Array

    @cached_property
    def job_counts(self) -> Array:
        return np.bincount(self.assignment, minlength=self.instance.machines)

    @cached_property
    def before_jobs(self) -> Array:
        """The work that each machine does first, such as its initial load and its setups."""
        work = np.zeros(self.instance.machines, self.instance.durations.dtype)
        for rule in self.instance.load_rules:
            work += rule.share(self)
        return work

    @cached_property
    def loads(self) -> Array:
        """Each machine's work, which its speed has yet to divide."""
        instance = self.instance
        of_jobs = sums_by(self.assignment, instance.durations, instance.machines)
        return np.asarray(self.before_jobs + of_jobs)

    @cached_property
    def makespan(self) -> Fraction:
        """When the last machine finishes, in the plan's unit."""
        instance = self.instance
        if not instance.speeds:
            return instance.time(self.loads.max(initial=0), machine=0)
        loads = self.loads.tolist()
        return max(instance.time(load, machine) for machine, load in enumerate(loads))

    @cached_property
    def moved(self) -> Array:
        """Whether each job has left a machine that is still there."""
        homes = self.instance.homes
        return np.asarray((homes != NONE) & (homes != self.assignment))

    @property
    def moves(self) -> Fraction:
        """What the moves cost in all."""
        costs = self.instance.move_costs
        if costs is None:
            return Fraction(0)
        scaled = int(costs.uses[self.moved].sum())
        return Fraction(scaled, costs.scale)
