"""`deadline`: every machine finishes by a given time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from makespan.checker.amounts import written
from makespan.checker.fixed_point import exact
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


@dataclass(frozen=True)
class DeadlineCheck(RuleCheck):
    """A makespan that passes the deadline only by the rounding of floats still meets it."""

    keyword = "deadline"

    latest: Fraction  # in the plan's unit

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        latest = exact(values.given[cls.keyword])
        return replace(instance, deadline=latest).with_rule(cls(latest))

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        makespan = solution.makespan
        if makespan * (1 - solution.instance.rounding) > self.latest:
            yield f"the makespan {written(makespan)} is past the deadline, {written(self.latest)}"
