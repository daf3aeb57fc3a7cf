"""`eligible`: some jobs may go only to given machines."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from makespan.checker.arrays import worded
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


@dataclass(frozen=True)
class EligibleCheck(RuleCheck):
    keyword = "eligible"

    allowed: Sequence[frozenset[int]]  # each job's machines; a job with none may go anywhere

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        machines_of: Mapping[int, Iterable[int]] = values.given[cls.keyword]
        lists = [tuple(machines_of.get(job, ())) for job in range(instance.jobs)]
        # Jobs with equal lists share one set, which saves much memory.
        sets = {machines: frozenset(machines) for machines in set(lists)}
        allowed = [sets[machines] for machines in lists]
        return instance.with_rule(cls(allowed))

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        for job, machine in enumerate(solution.assignment.tolist()):
            allowed = self.allowed[job]
            if allowed and machine not in allowed:
                name = solution.instance.describe(job)
                yield f"{name} is on machine {machine + 1}, where it may not go"

    @classmethod
    def job_terms(cls, instance: Instance) -> Sequence[str]:
        rule = instance.find(cls)
        if rule is None:
            return [_machines_in_words(frozenset())] * instance.jobs
        return worded(rule.allowed, _machines_in_words)


def _machines_in_words(machines: frozenset[int]) -> str:
    if not machines:
        return "may go to any machine"
    numbers = [str(machine + 1) for machine in sorted(machines)]
    return f"may go to {', '.join(numbers)}"
