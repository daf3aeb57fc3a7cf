"""Bounds from conflict groups, whose jobs all go to different machines."""

import numpy as np

from makespan.model.primitives import distinct
from makespan.model.problem_data import ProblemData


def conflict_bound(data: ProblemData, bound: int) -> int:
    """Two arguments, for sorted jobs.

    The k longest jobs of a group are on k machines, one of which has at least the k-th least
    initial load. And every machine has a job of each group that has as many jobs as there are
    machines, so any job shares its machine with at least the shortest of each other such group.
    """
    assert data.conflicts is not None
    jobs, groups = distinct(data.conflicts)
    order = np.argsort(groups, kind="stable")
    jobs, groups, sizes = jobs[order], groups[order], np.bincount(groups)
    if sizes.max() > data.machines:
        return bound
    ends, initial = sizes.cumsum(), np.sort(data.initial_loads())
    ranks = np.arange(len(jobs)) - (ends - sizes)[groups]
    bound = max(bound, int((data.durations[jobs] + initial[ranks]).max()))

    # Groups that share a job are left out, as one job could serve them both.
    is_full = sizes == data.machines
    in_full = jobs[is_full[groups]]
    is_full[groups[np.bincount(in_full, minlength=data.jobs)[jobs] > 1]] = False
    if is_full.any():
        shortest = np.where(is_full, data.durations[jobs[ends - 1]], 0)
        beyond, counted = data.durations.copy(), is_full[groups]
        beyond[jobs[counted]] -= shortest[groups[counted]]
        bound = max(bound, int(initial[0] + shortest.sum() + beyond.max()))
    return bound
