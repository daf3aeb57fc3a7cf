"""`max_jobs`: no machine has more than so many jobs."""

from collections.abc import Iterator
from dataclasses import dataclass

from makespan.checker.arrays import indices_where
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


@dataclass(frozen=True)
class MaxJobsCheck(RuleCheck):
    keyword = "max_jobs"

    limit: int

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        limit: int = values.given[cls.keyword]
        return instance.with_rule(cls(limit))

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        counts = solution.job_counts
        limit = min(self.limit, solution.instance.jobs)  # a larger one may not fit in int64
        for machine in indices_where(counts > limit):
            yield f"machine {machine + 1} has {counts[machine]} jobs, but max_jobs is {self.limit}"
