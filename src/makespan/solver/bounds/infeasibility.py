"""Quick proofs that no solution exists at any capacity, each with its reason in words."""

from collections.abc import Callable, Iterator
from itertools import accumulate

import numpy as np

from makespan.model.arrays import Times
from makespan.model.errors import counted, term
from makespan.model.primitives import distinct
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.machine_sets import confined_work
from makespan.solver.bounds.moves import least_moves


def contradiction(data: ProblemData, describe: Callable[[int], str] = str) -> str | None:
    """Why the constraints cannot all hold, if counting shows it. `describe` names a job."""
    if data.conflicts is not None:
        jobs, groups = distinct(data.conflicts)
        if (sizes := np.bincount(groups)).max() > data.machines:
            job = describe(int(jobs[groups == sizes.argmax()][0]))
            return (
                f"{job} is in a group of {sizes.max():,} jobs that must be apart, "
                f"but the plan has only {counted(data.machines, 'machine')}"
            )
    for sizes, limits, label in dimensions(data):
        if data.jobs and sizes.max() > limits.max():
            job = describe(int(sizes.argmax()))
            return f"{job}, with any jobs that must stay with it, passes {label} on every machine"
        if sizes.sum() > sum(limits.tolist()):
            return f"the jobs do not fit on {counted(data.machines, 'machine')} within {label}"
        for order, confined in confined_work(data, sizes, limits):
            rooms = accumulate(limits[order].tolist())
            for size, (work, room) in enumerate(zip(confined, rooms, strict=True), 1):
                if work > room:
                    return (
                        f"the jobs that can go to only {size:,} of the machines do not fit there "
                        f"within {label}"
                    )
    budget = data.moves and data.moves.budget
    if isinstance(budget, int) and least_moves(data, data.horizon) > budget:
        return f"the moves that the other rules force cost more than {term('max_moves')}"
    return None


def dimensions(data: ProblemData) -> Iterator[tuple[Times, Times, str]]:
    """The job count and each resource: the jobs' sizes, the machines' limits, and a label."""
    if (limits := data.cardinality) is not None:
        yield limits.counts.astype(np.int64), limits.max_jobs.astype(np.int64), limits.label
    if (resources := data.resources) is not None:
        for column, label in enumerate(resources.labels):
            yield resources.uses[:, column].copy(), resources.limits[:, column], label
