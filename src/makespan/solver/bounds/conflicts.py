"""Bounds from conflict groups, whose jobs all go to different machines.

There are two arguments. The k longest jobs of a group are on k machines, one of which has at least
the k-th least initial load. And a group is *full* if it has as many jobs as there are machines, so
that every machine has one of them. Any job then shares its machine with at least the shortest job
of each full group that it is not in.
"""

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.primitives import distinct
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

SUPPORT = Support(
    "the conflict bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def conflict_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` by both arguments. The jobs must be sorted."""
    SUPPORT.require(data)
    assert data.conflicts is not None
    jobs, groups = distinct(data.conflicts)
    sizes = np.bincount(groups)
    if sizes.max() > data.machines:  # there is no solution, which `contradiction` reports
        return bound
    # Order the pairs by group. Within each, the longest job stays first.
    by_group = np.argsort(groups, kind="stable")
    jobs = jobs[by_group]
    groups = groups[by_group]

    group_starts = sizes.cumsum() - sizes
    rank_in_group = np.arange(len(jobs)) - group_starts[groups]
    rising_initial = np.sort(data.initial_loads())
    ends = data.durations[jobs] + rising_initial[rank_in_group]
    return max(bound, int(ends.max()), _full_group_bound(data, jobs, groups))


def _full_group_bound(data: ProblemData, jobs: Indices, groups: Indices) -> int:
    """The second argument, for pairs that are ordered by group, and then longest job first."""
    sizes = np.bincount(groups)
    is_full = sizes == data.machines
    # Groups that share a job are left out, as one job could serve them both.
    full_groups_of_job = np.bincount(jobs[is_full[groups]], minlength=data.jobs)
    is_shared = full_groups_of_job[jobs] > 1
    is_full[groups[is_shared]] = False
    if not is_full.any():
        return 0

    last_jobs = jobs[sizes.cumsum() - 1]
    shortest = np.where(is_full, data.durations[last_jobs], 0)
    on_every_machine = data.initial_loads().min() + shortest.sum()
    # A job of a full group takes the place of that group's shortest.
    added = data.durations.copy()
    in_full = is_full[groups]
    added[jobs[in_full]] -= shortest[groups[in_full]]
    return int(on_every_machine + added.max())
