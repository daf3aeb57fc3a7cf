"""Merges each group of jobs that must share a machine into one job."""

from collections.abc import Callable

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.errors import InfeasibleError
from makespan.model.primitives import Pairs, distinct
from makespan.model.problem_data import ProblemData


def merge_groups(
    data: ProblemData, describe: Callable[[int], str]
) -> tuple[ProblemData, Indices, Callable[[int], str]]:
    """The merged data, the merged job that each job is part of, and how to name a merged job."""
    assert data.together is not None
    leader_of = _leaders(data.jobs, data.together)
    is_leader = leader_of == np.arange(data.jobs)
    leaders = np.flatnonzero(is_leader)
    merged_into = (is_leader.cumsum(dtype=np.int32) - np.int32(1))[leader_of]
    merged = data.regrouped(merged_into)

    if (limits := merged.cardinality) is not None and limits.counts.max() > limits.max_jobs.max():
        raise InfeasibleError(
            f"{describe(leaders[limits.counts.argmax()])} is in a group of {limits.counts.max()} "
            f"jobs, but {limits.label} allows at most {limits.max_jobs.max()} on a machine"
        )
    if data.conflicts is not None:
        _require_no_conflict(distinct(data.conflicts), merged_into, describe)
    merged = merged.replace(
        together=None,
        eligible=data.eligible and _common_machines(data.eligible, merged_into, describe),
        setups=merged.setups and distinct(merged.setups),
    )
    return merged, merged_into, lambda job: describe(int(leaders[job]))


def _leaders(jobs: int, groups: Pairs) -> Indices:
    """For each job, the first of those that it must share a machine with (union-find)."""
    parent = list(range(jobs))

    def leader(job: int) -> int:
        while parent[job] != job:
            parent[job] = job = parent[parent[job]]
        return job

    linked = np.flatnonzero(groups.others[1:] == groups.others[:-1])
    for a, b in zip(groups.jobs[linked].tolist(), groups.jobs[linked + 1].tolist(), strict=True):
        a, b = leader(a), leader(b)
        parent[a] = parent[b] = min(a, b)
    leader_of = np.array(parent, np.int32)
    while not np.array_equal(above := leader_of[leader_of], leader_of):
        leader_of = above
    return leader_of


def _require_no_conflict(
    conflicts: Pairs, merged_into: Indices, describe: Callable[[int], str]
) -> None:
    keys = merged_into[conflicts.jobs].astype(np.int64) << 32 | conflicts.others
    order = np.argsort(keys, kind="stable")
    for at in np.flatnonzero(np.diff(keys[order]) == 0)[:1]:
        first, second = map(describe, conflicts.jobs[order[at : at + 2]].tolist())
        raise InfeasibleError(f"{first} and {second} must stay together, but must also be apart")


def _common_machines(
    eligible: Pairs, merged_into: Indices, describe: Callable[[int], str]
) -> Pairs:
    """The machines that all members of a merged job are eligible for."""
    members = np.unique(eligible.jobs)
    restricted = np.bincount(merged_into[members])
    keys = merged_into[eligible.jobs].astype(np.int64) << 32 | eligible.others
    keys, votes = np.unique(keys, return_counts=True)
    common = keys[votes == restricted[keys >> 32]]
    if len(homeless := np.setdiff1d(np.flatnonzero(restricted), common >> 32)):
        jobs = members[merged_into[members] == homeless[0]].tolist()
        named = " and ".join(map(describe, jobs[:2])) + " and others" * (len(jobs) > 2)
        all_pinned = np.isin(eligible.jobs, jobs).sum() == len(jobs)
        why = "are pinned to different machines" if all_pinned else "have no machine in common"
        raise InfeasibleError(f"{named} must stay together, but {why}")
    return Pairs((common >> 32).astype(np.int32), common.astype(np.int32))
