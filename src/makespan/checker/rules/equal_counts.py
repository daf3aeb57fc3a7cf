"""`equal_counts`: the machines' numbers of jobs differ by at most one."""

from collections.abc import Iterator

from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


class EqualCountsCheck(RuleCheck):
    keyword = "equal_counts"

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        return instance.with_rule(cls())

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        if solution.instance.machines == 0:
            return
        fewest = solution.job_counts.min()
        most = solution.job_counts.max()
        if most - fewest > 1:
            yield f"machines have from {fewest} to {most} jobs, but equal_counts is set"
