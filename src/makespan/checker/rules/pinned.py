"""`pinned`: some jobs must be on a given machine."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from makespan.checker.arrays import NONE, indices_where, machine_of_each, worded
from makespan.checker.fixed_point import Array
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


@dataclass(frozen=True)
class PinnedCheck(RuleCheck):
    keyword = "pinned"

    pins: Array  # each job's machine, or NONE

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        pins: Mapping[int, int] = values.given[cls.keyword]
        return instance.with_rule(cls(machine_of_each(pins, instance.jobs)))

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        is_misplaced = (self.pins != NONE) & (self.pins != solution.assignment)
        for job in indices_where(is_misplaced):
            name = solution.instance.describe(job)
            pin = self.pins[job]
            machine = solution.assignment[job]
            yield f"{name} is pinned to machine {pin + 1}, but is on {machine + 1}"

    @classmethod
    def job_terms(cls, instance: Instance) -> Sequence[str]:
        return worded(pins_of(instance).tolist(), _pin_in_words)


def pins_of(instance: Instance) -> Array:
    """The machine that each job is pinned to, or NONE."""
    rule = instance.find(PinnedCheck)
    if rule is None:
        return np.full(instance.jobs, NONE)
    return rule.pins


def _pin_in_words(pin: int) -> str:
    if pin == NONE:
        return "is not pinned"
    return f"is pinned to machine {pin + 1}"
