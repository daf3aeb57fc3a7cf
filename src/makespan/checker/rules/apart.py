"""`apart`: no two jobs of a group are on one machine."""

from collections.abc import Iterator
from dataclasses import dataclass

from makespan.checker.arrays import distinct_pairs
from makespan.checker.groups import JobGroups
from makespan.checker.instance import Allocation, Instance
from makespan.checker.rules.grouping import GroupsCheck


@dataclass(frozen=True)
class ApartCheck(GroupsCheck):
    """A job in several groups must be apart from the members of each."""

    keyword = "apart"
    relation = "are kept apart"

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        machines = solution.assignment[self.groups.jobs]
        occupied, _ = distinct_pairs(machines, self.groups.groups)
        if len(occupied) == len(machines):  # a quick way to see that no machine has a group twice
            return

        describe = solution.instance.describe
        machine_of = solution.assignment.tolist()
        first_there: dict[tuple[int, int], int] = {}  # by group and machine
        for job, group in self.groups.memberships():
            machine = machine_of[job]
            first = first_there.setdefault((group, machine), job)
            if first != job:
                pair = f"{describe(first)} and {describe(job)}"
                yield f"{pair} must be apart, but are both on machine {machine + 1}"

    @classmethod
    def job_groups(cls, instance: Instance) -> JobGroups:
        rule = instance.find(cls)
        if rule is None:
            return JobGroups.of([], instance.jobs)
        return rule.groups
