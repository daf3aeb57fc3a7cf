"""The units that the dispatcher moves between machines."""

from collections import defaultdict

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.solver.presolve.groups import merge_groups


class Tasks:
    """A *task* is one job, or a group of jobs that must share a machine.

    Tasks are numbered from the shortest up, so a sorted list of them ends with the longest, which
    is the next to run. The jobs of a contiguous plan run in input order, and are numbered from the
    last to the first.

    Attributes:
        data: The problem with a task in place of each job.
        jobs: The jobs of each task, in input order.
        sizes: The estimated work of each task, without setups.
        setups: The setups that each task needs.
        setup_costs: The estimated work of each setup.
        planned: The machine that the plan gives each task.
    """

    def __init__(self, data: ProblemData, assignment: Indices) -> None:
        group_of: Indices = np.arange(data.jobs, dtype=np.int32)
        if data.together is not None:
            data, group_of, _ = merge_groups(data, str)
        task_of_group = _numbering(data)
        task_of_job = task_of_group[group_of]
        # Contiguity speaks of the jobs' order, so it is set aside while they are renumbered.
        renumbered = data.replace(contiguous=None).regrouped(task_of_group)
        self.data = renumbered.replace(contiguous=data.contiguous)

        self.jobs: list[list[int]] = [[] for _ in range(self.data.jobs)]
        for job, task in enumerate(task_of_job.tolist()):
            self.jobs[task].append(job)

        planned = np.empty(self.data.jobs, np.int32)
        planned[task_of_job] = assignment
        self.planned: list[int] = planned.tolist()

        self.sizes: list[int] = self.data.durations.tolist()
        if not any(self.sizes):  # estimates that say nothing are taken to be equal
            self.sizes = [1] * len(self.sizes)

        self.setups: list[list[int]] = [[]] * len(self.sizes)
        self.setup_costs: list[int] = []
        if (setups := self.data.setups) is not None:
            for task, needed in by_task(setups.jobs, setups.others).items():
                self.setups[task] = needed
            self.setup_costs = setups.costs.tolist()


def by_task(tasks: Indices, values: Indices) -> dict[int, list[int]]:
    """The distinct values that are paired with each task."""
    found = defaultdict(list)
    pairs = zip(tasks.tolist(), values.tolist(), strict=True)
    for task, value in dict.fromkeys(pairs):
        found[task].append(value)
    return dict(found)


def _numbering(data: ProblemData) -> Indices:
    """The number of each job as a task. Of equal jobs, the first in the input runs first."""
    last_to_first = np.arange(data.jobs - 1, -1, -1, dtype=np.int32)
    if data.contiguous:
        return last_to_first
    longest_first = np.argsort(-data.durations, kind="stable")
    numbers = np.empty(data.jobs, np.int32)
    numbers[longest_first] = last_to_first
    return numbers
