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
    """0, and where each run ends if it takes all that fits but leaves a job for each later one."""
    boundaries = [0]
    for later_shards in reversed(range(shards)):
        latest_stop = len(jobs) - later_shards
        stop = jobs.fitting_end(boundaries[-1], latest_stop, capacity, waste=0)
        boundaries.append(stop)
    return boundaries
