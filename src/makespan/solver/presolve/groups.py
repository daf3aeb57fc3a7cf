"""Merges each group of jobs that must share a machine into one job.

The merged job has the sums of its members' durations, counts and uses, and all their conflicts,
setups and homes. It may go only where each member may. So it does to a machine just what its
members do together, and the solutions of the two problems correspond one to one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Indices, numbered
from makespan.model.errors import InfeasibleError
from makespan.model.primitives import Cardinality, Pairs, distinct, pair_keys, pairs_of
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

_SUPPORT = Support(
    "merging groups",
    {
        "together",
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
    },
)


class MergedGroups(NamedTuple):
    """The merged data, the merged job that each job is part of, and how to name a merged job."""

    data: ProblemData
    merged_into: Indices
    describe: Callable[[int], str]


def merge_groups(data: ProblemData, describe: Callable[[int], str]) -> MergedGroups:
    """Make one job of each set of jobs that must share a machine.

    Raises an `InfeasibleError` for a group that no machine can take.
    """
    _SUPPORT.require(data)
    assert data.together is not None
    leader_of = _leaders(data.jobs, data.together)
    is_leader = leader_of == np.arange(data.jobs)
    leaders = np.flatnonzero(is_leader)
    merged_into = numbered(is_leader)[leader_of]

    def describe_merged(job: int) -> str:
        return describe(leaders.item(job))

    merged = data.replace(together=None).regrouped(merged_into)
    if merged.cardinality is not None:
        _require_places(merged.cardinality, describe_merged)
    if data.conflicts is not None:
        _require_no_conflict(distinct(data.conflicts), merged_into, describe)
    if data.eligible is not None:
        merged = merged.replace(eligible=_common_machines(data.eligible, merged_into, describe))
    if merged.setups is not None:
        merged = merged.replace(setups=distinct(merged.setups))
    return MergedGroups(merged, merged_into, describe_merged)


def _leaders(jobs: int, groups: Pairs) -> Indices:
    """For each job, the first of those that it must share a machine with.

    In each round, every leader follows the first leader that it is linked to. One that neither
    follows nor is followed does so in the next round, so the rounds are logarithmic in number.
    """
    # A group's pairs are consecutive, so it is enough to link each job with the next.
    has_next = np.flatnonzero(groups.others[1:] == groups.others[:-1])
    ends = groups.jobs[has_next]
    other_ends = groups.jobs[has_next + 1]
    leader_of: Indices = np.arange(jobs, dtype=np.int32)
    while len(ends) > 0:
        np.minimum.at(leader_of, np.maximum(ends, other_ends), np.minimum(ends, other_ends))
        leader_of = _roots(leader_of)
        ends = leader_of[ends]
        other_ends = leader_of[other_ends]
        is_open = ends != other_ends
        ends = ends[is_open]
        other_ends = other_ends[is_open]
    return leader_of


def _roots(parent_of: Indices) -> Indices:
    """The root of each node of a forest, in which a root is its own parent."""
    while True:
        grandparent_of = parent_of[parent_of]
        if np.array_equal(grandparent_of, parent_of):
            return parent_of
        parent_of = grandparent_of


def _require_places(limits: Cardinality, describe_merged: Callable[[int], str]) -> None:
    largest = int(limits.counts.argmax())
    size = limits.counts[largest]
    most_places = limits.max_jobs.max()
    if size > most_places:
        raise InfeasibleError(
            f"{describe_merged(largest)} is in a group of {size} "
            f"jobs, but {limits.label} allows at most {most_places} on a machine"
        )


def _require_no_conflict(
    conflicts: Pairs, merged_into: Indices, describe: Callable[[int], str]
) -> None:
    """Raise an error if a merged job is in one conflict group twice."""
    keys = pair_keys(merged_into[conflicts.jobs], conflicts.others)
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    if len(repeats) > 0:
        jobs = conflicts.jobs[order]
        first = describe(jobs.item(repeats[0]))
        second = describe(jobs.item(repeats[0] + 1))
        raise InfeasibleError(f"{first} and {second} must stay together, but must also be apart")


def _common_machines(
    eligible: Pairs, merged_into: Indices, describe: Callable[[int], str]
) -> Pairs:
    """The machines that all members of a merged job are eligible for."""
    restricted_jobs = np.unique(eligible.jobs)
    restricted_members = np.bincount(merged_into[restricted_jobs])
    keys = pair_keys(merged_into[eligible.jobs], eligible.others)
    keys, eligible_members = np.unique(keys, return_counts=True)
    is_common = eligible_members == restricted_members[pairs_of(keys).jobs]
    common = pairs_of(keys[is_common])

    without_machine = np.setdiff1d(np.flatnonzero(restricted_members), common.jobs)
    if len(without_machine) > 0:
        is_member = merged_into[restricted_jobs] == without_machine[0]
        raise _no_common_machine(restricted_jobs[is_member].tolist(), eligible, describe)
    return common


def _no_common_machine(
    jobs: list[int], eligible: Pairs, describe: Callable[[int], str]
) -> InfeasibleError:
    named = " and ".join(describe(job) for job in jobs[:2])
    if len(jobs) > 2:
        named += " and others"
    are_all_pinned = np.isin(eligible.jobs, jobs).sum() == len(jobs)
    why = "are pinned to different machines" if are_all_pinned else "have no machine in common"
    return InfeasibleError(f"{named} must stay together, but {why}")
