"""A plan as the writers and charts take it: jobs, rules, a schedule and its times."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from makespan.cells.notation import Amount, Notation
from makespan.constraints import load_rules
from makespan.constraints.deadline import DeadlineForm
from makespan.constraints.previous import PreviousForm
from makespan.constraints.resources import ResourcesForm
from makespan.constraints.speeds import SpeedsForm
from makespan.constraints.statement import plan_loads, statement_of
from makespan.constraints.values import Quantity, Rules
from makespan.model.errors import InputError, shown
from makespan.model.loads import Loads, NumberArray, Stage, Timeline
from makespan.model.schedule import Packing, Schedule
from makespan.plans.saved_jobs import has_index_names, names_as_saved
from makespan.readers.load import JobFile

__all__ = ["Note", "Plan", "Rules", "Usage", "as_amount", "notation_named"]

# Takes a remark for the user. The command prints it, and the library makes it a warning.
Note: TypeAlias = Callable[[str], None]


def notation_named(name: object) -> Notation:
    """The notation that a plan calls by this name. An unknown one is plain."""
    return Notation.__members__.get(str(name).upper(), Notation.PLAIN)


def as_amount(number: Quantity) -> Amount:
    """A number as a notation can show it: a fraction as the nearest float, and -0.0 as 0.0."""
    if isinstance(number, Fraction):
        return float(number)
    if number == 0:
        return number + 0  # which has no sign
    return number


class Usage(NamedTuple):
    """How much of one resource each machine uses and has."""

    name: str
    used: NumberArray
    capacities: list[Amount]
    notation: Notation

    def text(self, machine: int) -> str:
        """What the machine uses beside its capacity, such as "60G / 80G"."""
        used = self.notation.show(self.used.item(machine))
        capacity = self.notation.show(self.capacities[machine])
        return f"{used} / {capacity}"


@dataclass(frozen=True)
class Plan:
    """A `Schedule`, with the jobs and rules that it is for and how its search ended.

    Attributes:
        file: The file of jobs, if the command read one.
        least_machines: Under a deadline, it is proven that no fewer will do.
        timed_out: Whether the time limit ended the search before its goal.
    """

    schedule: Schedule
    durations: NumberArray
    names: Sequence[Hashable] | None
    rules: Rules
    notation: Notation
    file: JobFile | None = None
    least_machines: int | None = None
    interrupted: bool = False
    timed_out: bool = False

    @classmethod
    def of(cls, result: object) -> "Plan":
        """The plan that a `Schedule` or a `Packing` carries."""
        least_machines = None
        if isinstance(result, Packing):
            least_machines = result.lower_bound
            result = result.schedule
        if not isinstance(result, Schedule):
            raise InputError(f"plan must be a Schedule or a Packing, not {shown(result)}")
        statement = statement_of(result)
        return cls(
            result,
            statement.durations,
            result._names,
            statement.rules,
            notation_named(statement.notation),
            least_machines=least_machines,
        )

    @classmethod
    def for_file(
        cls, jobs: JobFile, schedule: Schedule, rules: Rules, least_machines: int | None = None
    ) -> "Plan":
        """The plan that a schedule is for the jobs of a file."""
        names = names_as_saved(jobs)
        return cls(schedule, jobs.durations, names, rules, jobs.notation, jobs, least_machines)

    @property
    def jobs(self) -> int:
        """How many jobs there are."""
        return len(self.durations)

    @property
    def machines(self) -> int:
        """How many machines there are, with or without jobs."""
        return len(self.schedule.loads)

    @property
    def goes_by_index(self) -> bool:
        """Whether its jobs are known by index, as in Python. A file's jobs count from 1."""
        if self.names is not None:
            return False
        return self.file is None or has_index_names(self.file)

    def labels(self) -> list[str]:
        """What each job is called, as text."""
        if self.names is not None:
            return list(map(str, self.names))
        first = 0 if self.goes_by_index else 1
        return list(map(str, range(first, first + self.jobs)))

    def show(self, time: Quantity) -> str:
        """A number in the unit of the durations, for a person."""
        return self.notation.show(as_amount(time))

    @cached_property
    def loads(self) -> Loads:
        """The plan's loads, added up afresh."""
        return plan_loads(self.durations, self.rules, self.schedule.assignment, self.machines)

    @cached_property
    def timeline(self) -> Timeline:
        """When each job ends, and when each machine is ready for its first."""
        return self.loads.timeline()

    @cached_property
    def stages(self) -> set[Stage]:
        """What its machines do before their jobs."""
        if not load_rules(self.rules):  # spares a pass over the jobs
            return set()
        return self.loads.stages

    @property
    def speeds(self) -> list[Quantity] | None:
        """Each machine's speed, if they were given."""
        form = SpeedsForm.of(self.rules)
        return None if form is None else form.value

    @property
    def deadline(self) -> Quantity | None:
        """When a packing must finish."""
        form = DeadlineForm.of(self.rules)
        return None if form is None else form.value

    @property
    def has_previous(self) -> bool:
        """Whether its moves count from a plan before."""
        return PreviousForm.argument in self.rules

    @cached_property
    def moved(self) -> NumberArray:
        """Whether each job has moved."""
        moved = np.zeros(self.jobs, bool)
        previous = PreviousForm.of(self.rules)
        if previous is not None:
            moved[previous.moved(self.schedule.assignment, self.machines)] = True
        return moved

    def usages(self) -> list[Usage]:
        """One for each resource."""
        resources = ResourcesForm.of(self.rules)
        if resources is None:
            return []
        usages = []
        for name, (uses, capacity) in resources.value.items():
            sums = plan_loads(np.array(uses, object), {}, self.schedule.assignment, self.machines)
            limits = capacity if isinstance(capacity, list) else [capacity] * self.machines
            capacities = [as_amount(limit) for limit in limits]
            notation = notation_named(uses.notation)
            usages.append(Usage(str(name), sums.finishing_times(), capacities, notation))
        return usages
