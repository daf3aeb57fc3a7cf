"""`resources`: what a machine's jobs use of each resource is within its capacity."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from makespan.checker.amounts import LimitedAmount, limited_amount
from makespan.checker.arrays import indices_where, sums_by, worded
from makespan.checker.fixed_point import Number
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


@dataclass(frozen=True)
class ResourcesCheck(RuleCheck):
    keyword = "resources"

    resources: Sequence[LimitedAmount]

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        stated: Mapping[str, tuple[Sequence[Number], Number | Sequence[Number]]]
        stated = values.given[cls.keyword]
        resources = []
        for name, (uses, capacity) in stated.items():
            if not isinstance(capacity, Sequence):
                capacity = [capacity] * instance.machines
            resources.append(limited_amount(name, uses, capacity))
        return instance.with_rule(cls(resources))

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        for resource in self.resources:
            used = sums_by(solution.assignment, resource.uses, solution.instance.machines)
            for machine in indices_where(used > resource.limits(strictly)):
                amount = resource.written(used[machine])
                capacity = resource.written(resource.capacities[machine])
                yield (
                    f"machine {machine + 1} uses {amount} of {resource.name!r:.200}, "
                    f"but has {capacity}"
                )

    def on(self, machines: int) -> Self:
        resources = []
        for resource in self.resources:
            capacities = resource.capacities[:machines]
            resources.append(resource._replace(capacities=capacities))
        return replace(self, resources=resources)

    @classmethod
    def job_terms(cls, instance: Instance) -> Sequence[str]:
        resources = sorted(resources_of(instance), key=lambda resource: resource.name)
        if not resources:
            return ["uses 0"] * instance.jobs

        def in_words(uses: tuple[int, ...]) -> str:
            parts = []
            for resource, use in zip(resources, uses, strict=True):
                parts.append(f"{resource.written(use)} of {resource.name!r:.200}")
            return "uses " + ", ".join(parts)

        columns = [resource.uses.tolist() for resource in resources]
        uses_of_each = list(zip(*columns, strict=True))
        return worded(uses_of_each, in_words)

    @classmethod
    def limits(cls, instance: Instance) -> Sequence[LimitedAmount]:
        return resources_of(instance)


def resources_of(instance: Instance) -> Sequence[LimitedAmount]:
    rule = instance.find(ResourcesCheck)
    if rule is None:
        return ()
    return rule.resources
