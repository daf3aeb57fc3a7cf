"""Quick proofs that no solution exists at any capacity, each with its reason in words.

Each looks at one limit, and counts what the jobs need of it. The other primitives that are named
here only forbid more, or concern loads, which play no part.
"""

from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Times, exact_sum
from makespan.model.errors import counted, over_move_budget
from makespan.model.primitives import distinct
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.bounds.machine_sets import MOST_RESOURCES, confined_work
from makespan.solver.bounds.moves import least_moves

_SUPPORT = Support(
    "the tests of infeasibility",
    {
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
        "contiguous",
    },
)


class Dimension(NamedTuple):
    """The job count or a resource: what each job takes of it, and each machine's limit."""

    sizes: Times
    limits: Times
    label: str


def contradiction(data: ProblemData, describe: Callable[[int], str] = str) -> str | None:
    """Why the primitives cannot all hold, if counting shows it. `describe` names a job."""
    if not _SUPPORT.covers(data):
        return None
    reason = _too_large_a_group(data, describe)
    if reason is not None:
        return reason
    for dimension in dimensions(data):
        reason = _too_little_room(data, dimension, describe)
        if reason is not None:
            return reason
    for dimension in dimensions(data, MOST_RESOURCES):
        reason = _too_little_room_where_confined(data, dimension)
        if reason is not None:
            return reason
    if data.moves is None or data.moves.budget is None:
        return None
    if least_moves(data, data.horizon) > data.moves.budget:
        return over_move_budget()
    return None


def dimensions(data: ProblemData, most_resources: int | None = None) -> Iterator[Dimension]:
    """The job count, if it is limited, and each resource, or so many of the scarcest."""
    _SUPPORT.require(data)
    if data.cardinality is not None:
        counts, _, max_jobs, label = data.cardinality
        yield Dimension(counts.astype(np.int64), max_jobs.astype(np.int64), label)
    if data.resources is not None:
        uses, limits, labels = data.resources
        for column in data.resources.scarcest(most_resources or len(labels)):
            yield Dimension(uses[:, column].copy(), limits[:, column], labels[column])


def _too_large_a_group(data: ProblemData, describe: Callable[[int], str]) -> str | None:
    if data.conflicts is None:
        return None
    jobs, groups = distinct(data.conflicts)
    sizes = np.bincount(groups)
    if sizes.max() <= data.machines:
        return None
    members = jobs[groups == sizes.argmax()]
    return (
        f"{describe(members.item(0))} is in a group of {sizes.max():,} jobs that must be apart, "
        f"but the plan has only {counted(data.machines, 'machine')}"
    )


def _too_little_room(
    data: ProblemData, dimension: Dimension, describe: Callable[[int], str]
) -> str | None:
    """One job, or all jobs together, need more than there is."""
    sizes, limits, label = dimension
    if data.jobs > 0 and sizes.max() > limits.max():
        job = describe(int(sizes.argmax()))
        return f"{job}, with any jobs that must stay with it, passes {label} on every machine"
    if sizes.sum() > exact_sum(limits):
        return f"the jobs do not fit on {counted(data.machines, 'machine')} within {label}"
    return None


def _too_little_room_where_confined(data: ProblemData, dimension: Dimension) -> str | None:
    """The jobs that can go to only some machines need more than those have."""
    sizes, limits, label = dimension
    for order, confined in confined_work(data, sizes, limits):
        rooms = accumulate(limits[order].tolist())
        for machines, (work, room) in enumerate(zip(confined, rooms, strict=True), start=1):
            if work > room:
                return (
                    f"the jobs that can go to only {machines:,} of the machines do not fit there "
                    f"within {label}"
                )
    return None
