"""Keeps the jobs on the shards of an earlier plan, as far as the gap allows.

New jobs are placed around the old ones. If the slowest shard is then within the *limit*, that is
the plan, and otherwise `moves` finds few moves that bring it there. The limit is 1 + `gap` times
the lower bound. Where even a fresh plan is well above the bound, its time takes the bound's place.

The limit does not depend on the earlier plan, and the result is always within it. So planning again
from the result changes nothing, and it does no harm if a shard finds this run's record in place of
the last one's.
"""

import math

import numpy as np

from makespan.sharding.planning.contiguous import nearest_split_in_order
from makespan.sharding.planning.empty_shards import fill_empty_shards
from makespan.sharding.planning.fragmentation import tolerated
from makespan.sharding.planning.fresh import fresh_assignment
from makespan.sharding.planning.moves import MoveSearch
from makespan.sharding.planning.new_jobs import with_new_jobs, with_new_jobs_in_order
from makespan.sharding.planning.shard_times import ShardTimes
from makespan.sharding.problem import NO_SHARD, ShardProblem
from makespan.sharding.weights import Integers


def replan(
    times: ShardTimes, problem: ShardProblem, previous: Integers, job_of_test: Integers
) -> Integers:
    """The shard of each job, given the `previous` shard of each test."""
    homes, move_costs = _homes(previous, job_of_test, times)
    if not move_costs.any():
        return fresh_assignment(times, problem)

    bound = times.bound()
    limit = bound * (1 + problem.gap)
    if problem.gap == math.inf:
        return with_new_jobs(homes, times, limit, problem.keep)
    if problem.keep == "order":
        kept = with_new_jobs_in_order(homes, times, limit)
    else:
        kept = with_new_jobs(homes, times, limit, problem.keep)
        fill_empty_shards(kept, times)
    slowest = times.slowest(kept)
    if slowest <= limit:
        return kept

    fresh = fresh_assignment(times, problem)
    reachable = times.slowest(fresh)
    if reachable > tolerated(int(bound)):
        limit = reachable * (1 + problem.gap)
    limit = max(limit, reachable)
    if slowest <= limit:
        return kept
    if problem.keep == "order":
        return _shift_boundaries(kept, fresh, times, limit)
    return MoveSearch(times, problem, kept, move_costs, limit).best(fresh)


def _homes(
    previous: Integers, job_of_test: Integers, times: ShardTimes
) -> tuple[Integers, Integers]:
    """Each job's earlier shard or `NO_SHARD`, and how many of its tests were there."""
    is_placed = (previous != NO_SHARD) & (previous < times.shards)
    homes = np.full(len(times.jobs), NO_SHARD)
    # Tests that have been tied since may come from several shards, and then the last one counts.
    np.maximum.at(homes, job_of_test[is_placed], previous[is_placed])
    is_at_home = is_placed & (previous == homes[job_of_test])
    return homes, np.bincount(job_of_test[is_at_home], minlength=len(homes))


def _shift_boundaries(kept: Integers, fresh: Integers, times: ShardTimes, limit: float) -> Integers:
    """Consecutive runs near those of `kept`, or else `fresh`."""
    capacity = int(limit * times.workers)
    shifted = nearest_split_in_order(times.jobs, times.shards, kept, capacity)
    if shifted is not None and times.slowest(shifted) <= limit:
        return shifted
    return fresh
