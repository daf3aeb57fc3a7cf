"""The deadline of `fewest_machines`: from the caller's unit to a capacity in ticks."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from makespan.constraints.arguments import one_number
from makespan.constraints.flags import Flag, FlagReader
from makespan.constraints.form import Form, Recorded
from makespan.constraints.rule import Rule, loads_under
from makespan.constraints.values import Quantity, Rules
from makespan.model.arrays import Times
from makespan.model.errors import VOCABULARY, InfeasibleError, shown
from makespan.model.scaling import LARGEST_LIMIT
from makespan.model.schedule import Schedule
from makespan.model.workload import Workload

# A capacity grows by 2 to the minus this of itself, which covers a few roundings of a float.
_ROUNDING_BITS = 50


class Deadline:
    """A checked deadline that each job alone meets. `label` is how a message shows it."""

    def __init__(self, value: object, workload: Workload, rules: Sequence[Rule]) -> None:
        self._workload = workload
        self._rules = rules
        self._scaled = workload.scaled
        self._limit = one_number(value, "deadline")
        self._latest = float(min(self._limit, LARGEST_LIMIT))
        self._capacity = self._scaled.ticks_within(self._limit)
        vocabulary = VOCABULARY.get()
        self.label = shown(value) if vocabulary is None else vocabulary.time(self._limit)
        if workload.jobs:
            self._require_each_job_fits(workload)

    def _require_each_job_fits(self, workload: Workload) -> None:
        floats = self._scaled.rounded_from
        durations = self._scaled.ticks if floats is None else floats
        limit = self._capacity if floats is None else self._latest
        longest = int(durations[: workload.jobs].argmax())
        if durations.item(longest) > limit:
            job = workload.job(longest)
            raise InfeasibleError(f"{job} is longer than the deadline, {self.label}")

    def stated(self) -> Rules:
        """The deadline as a plan keeps it."""
        return {"deadline": self._limit}

    def capacities(self) -> Iterator[tuple[Times, int]]:
        """The workload's ticks and a capacity to search with, and others if its plan is late.

        A true bound needs a capacity that admits every load that is on time as a float, so on a
        grid the first plan may be a rounding late. One on durations that are rounded up can be so
        only by the error of adding floats, and the last capacity leaves room for that too.
        """
        ticks = self._scaled.ticks
        floats = self._scaled.rounded_from
        if floats is None:
            yield ticks, self._capacity
            return
        yield ticks, self._capacity + (self._capacity >> _ROUNDING_BITS) + 1

        exponent = self._scaled.exponent
        with np.errstate(under="ignore"):
            was_rounded_down = np.ldexp(ticks, -exponent) < floats
        rounded_up = ticks + was_rounded_down
        yield rounded_up, self._capacity
        yield rounded_up, math.floor(Fraction(self._latest) * Fraction(2) ** exponent)

    def is_met_by(self, schedule: Schedule) -> bool:
        """Whether the plan is on time: exactly, or on a grid by its loads as they are reported."""
        if self._scaled.rounded_from is not None:
            return schedule.makespan <= self._latest
        latest = self._scaled.bound(min(self._capacity, 2**63))
        if schedule.makespan != latest or isinstance(latest, int):
            return schedule.makespan <= latest
        # Two long decimals may be reported as one float, so the ticks must decide.
        machines = len(schedule.loads)
        loads = loads_under(self._rules, self._workload, schedule.assignment, machines)
        return loads.latest() <= self._capacity


class DeadlineForm(Form[Quantity]):
    """One time."""

    argument = "deadline"
    since_version = 1
    flag = Flag("--deadline DURATION", "In place of -m: use the fewest machines.")

    @classmethod
    def from_json(cls, recorded: Recorded) -> Quantity:
        return recorded.number(recorded.shared, '"deadline"')

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> Quantity:
        return reader.duration(texts[0], cls.flag.name)
