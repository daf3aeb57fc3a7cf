"""Finds shards for the jobs that an earlier plan does not have, and moves no others.

A job's *home* is its shard in the earlier plan. A *lot* is a list of new jobs that are placed
together: those of one batch, or a single job where batches need not stay whole.
"""

from itertools import groupby

import numpy as np

from makespan.sharding.planning.contiguous import nearest_split_in_order
from makespan.sharding.planning.shard_times import ShardTimes
from makespan.sharding.problem import NO_SHARD
from makespan.sharding.weights import Integers, SharedSetup, loads, where_true


def with_new_jobs(homes: Integers, times: ShardTimes, limit: float, keep: str) -> Integers:
    """The shard of each job, where `homes` has `NO_SHARD` for the new ones.

    New jobs join their batch while its shard stays within `limit`. The others go where they end
    first, the heaviest first. Their setups are left out here, as the caller checks the result.
    """
    new_jobs = where_true(homes == NO_SHARD)
    if not new_jobs:
        return homes.copy()
    jobs = times.jobs
    if keep == "none":
        lots = [[job] for job in new_jobs]
    else:
        lots = [list(lot) for _, lot in groupby(new_jobs, jobs.batch_of)]
    lots.sort(key=lambda lot: jobs.weight_array[lot].sum(), reverse=True)

    placement = _Placement(homes, times, limit)
    for lot in lots:
        shard = NO_SHARD
        if keep != "none":
            shard = placement.shard_of_batch(lot[0])
        placement.add(lot, shard)
    return placement.shard_of


def with_new_jobs_in_order(homes: Integers, times: ShardTimes, limit: float) -> Integers:
    """Consecutive runs, none of them empty, in which each new job follows the old one before it.

    New jobs between two runs go to the later one if that keeps both within `limit`.
    """
    jobs = times.jobs
    old_jobs = np.flatnonzero(homes != NO_SHARD)
    last_old_job = old_jobs.searchsorted(np.arange(len(jobs)), side="right") - 1
    # Sorting changes nothing unless the source has been rearranged.
    shard_of = np.sort(homes[old_jobs[last_old_job.clip(0)]])

    shifted = nearest_split_in_order(jobs, times.shards, shard_of, int(limit * times.workers))
    if shifted is not None and (shifted[old_jobs] == homes[old_jobs]).all():
        return shifted
    everything = jobs.cost(0, len(jobs), paid=())
    without_empty_runs = nearest_split_in_order(jobs, times.shards, shard_of, everything)
    assert without_empty_runs is not None
    return without_empty_runs


class _Placement:
    """The jobs' shards and the shards' loads, while new jobs are added."""

    def __init__(self, homes: Integers, times: ShardTimes, limit: float) -> None:
        self.shard_of = homes.copy()
        self._homes = homes
        self._jobs = times.jobs
        self._rates = times.speeds * times.workers

        is_old = homes != NO_SHARD
        old_weights = np.where(is_old, self._jobs.weight_array, 0)
        old_setups = [SharedSetup(cost, users[is_old[users]]) for cost, users in self._jobs.setups]
        self._loads = loads(homes.clip(0), old_weights, old_setups, times.shards)
        # Up to the time of the slowest shard, more work delays nothing.
        self._limit = max(limit, (self._loads / self._rates).max())

    def shard_of_batch(self, job: int) -> int:
        """The shard of the nearest old job in this job's batch, or `NO_SHARD`."""
        batch = self._jobs.batch_of(job)
        start, stop = self._jobs.batch_starts[batch : batch + 2]
        old_jobs = start + np.flatnonzero(self._homes[start:stop] != NO_SHARD)
        if not len(old_jobs):
            return NO_SHARD
        nearest = old_jobs[np.abs(old_jobs - job).argmin()]
        return int(self._homes[nearest])

    def add(self, lot: list[int], shard: int) -> None:
        """Put these jobs on `shard`, and from the first that does not fit on another."""
        for job in lot:
            weight = self._jobs.weights[job]
            if shard == NO_SHARD or not self._fits(weight, shard):
                ends = (self._loads + weight) / self._rates
                shard = int(ends.argmin())
            self.shard_of[job] = shard
            self._loads[shard] += weight

    def _fits(self, weight: int, shard: int) -> bool:
        return bool(self._loads[shard] + weight <= self._limit * self._rates[shard])
