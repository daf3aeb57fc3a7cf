"""What the checks of `together` and `apart` share."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from makespan.checker.groups import JobGroups, labels_of
from makespan.checker.instance import Instance, RuleCheck, RuleValues


@dataclass(frozen=True)
class GroupsCheck(RuleCheck):
    """The check of a rule whose value is a list of groups of jobs."""

    groups: JobGroups

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        members: Sequence[Collection[int]] = values.given[cls.keyword]
        groups = JobGroups.of(members, instance.jobs, labels_of(members))
        return instance.with_rule(cls(groups))
