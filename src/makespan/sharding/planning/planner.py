"""The one planner of the pytest plugin and of `makespan shard`."""

from collections.abc import Sequence

import numpy as np

from makespan.cells.notation import Amount
from makespan.sharding.plan import ShardPlan
from makespan.sharding.planning.balance import balance
from makespan.sharding.planning.batch_splitting import split_batches
from makespan.sharding.planning.contiguous import split_in_order
from makespan.sharding.planning.empty_shards import move_jobs_to_empty_shards
from makespan.sharding.planning.jobs import to_jobs
from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import PER_SECOND, Integers, loads


def plan_shards(problem: ShardProblem) -> ShardPlan:
    """Give each test one shard, so that the slowest shard ends early.

    No group is split, and no shard is empty while there are as many jobs as shards.
    """
    tests = problem.tests
    jobs, job_of_test = to_jobs(problem)
    shard_of_job = _assign(jobs, problem)
    shard_of_test = shard_of_job[job_of_test]

    seconds = loads(shard_of_test, tests.weights, tests.setups) / PER_SECOND
    if problem.speeds is not None:
        seconds /= np.array(problem.speeds[: len(seconds)], np.float64)
    return ShardPlan(problem, shard_of_test, seconds.tolist())


def _assign(jobs: JobSequence, problem: ShardProblem) -> Integers:
    """The shard of each job."""
    if problem.speeds is not None:
        if problem.keep != "none":
            raise ValueError(f"shards with speeds cannot be planned with keep={problem.keep!r}")
        return _split_by_speed(jobs, problem.speeds)

    shards = min(problem.shards, len(jobs))
    if problem.keep == "order":
        return split_in_order(jobs, shards)
    if problem.keep in ("file", "class"):
        return split_batches(jobs, shards)

    shard_of = balance(jobs.weight_array, shards, jobs.setups)
    move_jobs_to_empty_shards(shard_of, jobs.weight_array, range(shards))
    if jobs.setups and problem.tests.layout is not None:
        # A file's tests share setups, which a brief search over many tests may miss.
        by_file = split_batches(jobs, shards)
        if jobs.makespan(by_file) < jobs.makespan(shard_of):
            return by_file
    return shard_of


def _split_by_speed(jobs: JobSequence, speeds: Sequence[Amount]) -> Integers:
    """If some shards must stay empty, the faster ones are filled first."""
    shards = len(speeds)
    shard_of = balance(jobs.weight_array, shards, jobs.setups, speeds=speeds)
    fastest_first = sorted(range(shards), key=lambda shard: speeds[shard], reverse=True)
    move_jobs_to_empty_shards(shard_of, jobs.weight_array, fastest_first)
    return shard_of
