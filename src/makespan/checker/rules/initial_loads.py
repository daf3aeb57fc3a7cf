"""`initial_loads`: each machine has some work before any job."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from makespan.checker.fixed_point import Array, Number
from makespan.checker.instance import Allocation, Instance, LoadRuleCheck, RuleValues


@dataclass(frozen=True)
class InitialLoadsCheck(LoadRuleCheck):
    keyword = "initial_loads"

    loads: Array  # one for each machine, on the scale of the durations

    @classmethod
    def stated_work(cls, values: RuleValues) -> Sequence[Number]:
        loads: Sequence[Number] = values.given[cls.keyword]
        return loads

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        loads = values.work[cls.keyword]
        if len(loads) == 0:
            return instance
        return instance.with_rule(cls(loads))

    def share(self, solution: Allocation) -> Array:
        return self.loads

    def most_work(self) -> int:
        return int(self.loads.sum())

    def on(self, machines: int) -> Self:
        return replace(self, loads=self.loads[:machines])
