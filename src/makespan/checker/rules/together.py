"""`together`: the jobs of a group are all on one machine."""

from collections.abc import Iterator
from dataclasses import dataclass

from makespan.checker.arrays import indices_where
from makespan.checker.groups import JobGroups
from makespan.checker.instance import Allocation, Instance
from makespan.checker.rules.grouping import GroupsCheck


@dataclass(frozen=True)
class TogetherCheck(GroupsCheck):
    """Groups that share a job end up on one machine."""

    keyword = "together"
    relation = "are in one group"

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        """Each member of a group must be where the first one is."""
        machines = solution.assignment[self.groups.jobs]
        expected = solution.assignment[self.groups.first_members()]
        for membership in indices_where(machines != expected):
            group = self.groups.groups[membership]
            label = self.groups.labels[group]
            one, other = sorted((expected[membership], machines[membership]))
            yield f"group {label!r:.200} is split over machines {one + 1} and {other + 1}"

    @classmethod
    def job_groups(cls, instance: Instance) -> JobGroups:
        """Groups that share a job are on one machine, so they count as one."""
        rule = instance.find(cls)
        if rule is None:
            return JobGroups.of([], instance.jobs)
        return rule.groups.merged()
