"""The optimal split of the jobs into consecutive runs, one for each shard.

The solver does this where there are no setups. With setups, a longer run still never costs less.
So if any split fits a capacity, the one that makes each run as long as it can does too, and a
bisection over the capacity is exact.
"""

from bisect import bisect_left

import numpy as np

from makespan.sharding.planning.balance import balance
from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.weights import Integers


def split_in_order(jobs: JobSequence, shards: int) -> Integers:
    """The shard of each job. There must be as many jobs as shards."""
    if not jobs.setups:
        return balance(jobs.weight_array, shards, contiguous=True)

    def fits(capacity: int) -> bool:
        return _greedy_boundaries(jobs, shards, capacity)[-1] == len(jobs)

    total = jobs.sums[-1] + sum(setup.cost for setup in jobs.setups)
    least_capacity = bisect_left(range(total), True, lo=total // shards, key=fits)
    boundaries = _greedy_boundaries(jobs, shards, least_capacity)
    return np.repeat(np.arange(shards), np.diff(boundaries))


def _greedy_boundaries(jobs: JobSequence, shards: int, capacity: int) -> list[int]:
    """The boundaries from 0 of runs that take all that fits but leave a job for each later one."""
    boundaries = [0]
    for later_shards in reversed(range(shards)):
        latest_stop = len(jobs) - later_shards
        stop = jobs.fitting_end(boundaries[-1], latest_stop, capacity, waste=0)
        boundaries.append(stop)
    return boundaries


def nearest_split_in_order(
    jobs: JobSequence, shards: int, near: Integers, capacity: int
) -> Integers | None:
    """Runs within `capacity` whose boundaries are near those of the sorted assignment `near`.

    Each boundary in turn shifts no further than it must: its run has to fit, and the later runs
    have to hold the rest. No run is empty. The result is None if no split fits.
    """
    earliest = _earliest_boundaries(jobs, shards, capacity)
    if earliest[0] > 0:
        return None
    wanted = near.searchsorted(range(shards + 1)).tolist()
    boundaries = [0]
    for shard in range(1, shards + 1):
        start = boundaries[-1]
        latest_stop = len(jobs) - (shards - shard)
        latest = jobs.fitting_end(start, latest_stop, capacity, waste=-1)
        boundary = max(wanted[shard], earliest[shard], start + 1)
        boundaries.append(min(boundary, latest))
    return np.repeat(np.arange(shards), np.diff(boundaries))


def _earliest_boundaries(jobs: JobSequence, shards: int, capacity: int) -> list[int]:
    """Where each run starts if the last takes all that fits, then the one before, and the end."""

    def earliest_start(stop: int) -> int:
        def fits(start: int) -> bool:
            return jobs.cost(start, stop, paid=()) <= capacity

        return bisect_left(range(stop), True, key=fits)

    boundaries = [len(jobs)]
    for _ in range(shards):
        boundaries.append(earliest_start(boundaries[-1]))
    return boundaries[::-1]
