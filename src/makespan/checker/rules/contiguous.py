"""`contiguous`: each machine has a run of consecutive jobs, and the runs are in order."""

from collections.abc import Iterator

import numpy as np

from makespan.checker.arrays import indices_where
from makespan.checker.instance import Allocation, Instance, RuleCheck, RuleValues


class ContiguousCheck(RuleCheck):
    keyword = "contiguous"

    @classmethod
    def add_to(cls, instance: Instance, values: RuleValues) -> Instance:
        return instance.with_rule(cls())

    def violations(self, solution: Allocation, strictly: bool) -> Iterator[str]:
        steps = np.diff(solution.assignment)
        for before in indices_where(steps < 0):
            job = before + 1
            name = solution.instance.describe(job)
            machine = solution.assignment[job]
            yield f"the plan is not contiguous: {name} goes back to machine {machine + 1}"
