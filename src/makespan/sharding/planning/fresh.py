"""Assigns the jobs to shards with no regard for an earlier plan."""

import math
from collections.abc import Sequence

import numpy as np

from makespan.cells.notation import Amount
from makespan.sharding.planning.balance import balance
from makespan.sharding.planning.batch_splitting import split_batches
from makespan.sharding.planning.contiguous import split_in_order
from makespan.sharding.planning.empty_shards import fill_empty_shards, move_jobs_to_empty_shards
from makespan.sharding.planning.fragmentation import tolerated
from makespan.sharding.planning.moves import MoveSearch
from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.planning.shard_times import ShardTimes
from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import Integers


def fresh_assignment(times: ShardTimes, problem: ShardProblem) -> Integers:
    """The shard of each job.

    The shards' total times are balanced first. That cuts the fewest batches, and is usually good
    for shards with several workers too. If it is not, as where long jobs meet on one shard, the
    jobs are balanced over the workers themselves.
    """
    jobs = times.jobs
    if problem.speeds is None:
        by_sums = _split(jobs, min(times.shards, len(jobs)), problem)
    else:
        by_sums = balance(jobs.weight_array, times.shards, jobs.setups, speeds=problem.speeds)
        fill_empty_shards(by_sums, times)
    if times.workers == 1:
        return by_sums

    slowest = times.slowest(by_sums)
    if slowest <= tolerated(int(times.bound())):
        return by_sums
    if problem.speeds is None:
        by_workers = _split_over_workers(times, problem)
    else:
        by_workers = _split_over_unequal_workers(times, problem.speeds)
    limit = tolerated(math.ceil(times.slowest(by_workers)))
    if slowest <= limit:
        return by_sums
    if problem.keep in ("none", "order"):
        return by_workers
    # That plan scatters the batches, so it only shows how far a few moves should get.
    move_costs = np.ones(len(jobs), np.int64)
    return MoveSearch(times, problem, by_sums, move_costs, limit).best(by_workers)


def _split(jobs: JobSequence, parts: int, problem: ShardProblem) -> Integers:
    """The part of each job, where all parts are equally fast. None of them is empty."""
    if problem.keep == "order":
        return split_in_order(jobs, parts)
    if problem.keep in ("file", "class"):
        return split_batches(jobs, parts)

    part_of = balance(jobs.weight_array, parts, jobs.setups)
    move_jobs_to_empty_shards(part_of, jobs.weight_array, range(parts))
    if jobs.setups and problem.tests.layout is not None:
        # A file's tests share setups, which a brief search over many tests may miss.
        by_file = split_batches(jobs, parts)
        if jobs.makespan(by_file) < jobs.makespan(part_of):
            return by_file
    return part_of


def _split_over_workers(times: ShardTimes, problem: ShardProblem) -> Integers:
    """The shard of each job, from a plan that treats every worker as a machine.

    Workers join shards in the order of their first jobs, so consecutive runs stay consecutive.
    """
    jobs = times.jobs
    workers = min(times.shards * times.workers, len(jobs))
    if problem.keep != "order":
        problem = problem._replace(keep="none")
    worker_of = _split(jobs, workers, problem)
    first_jobs = np.full(workers, len(jobs))
    np.minimum.at(first_jobs, worker_of, np.arange(len(jobs)))
    shard_of_worker = np.empty(workers, np.int64)
    shard_of_worker[first_jobs.argsort()] = np.arange(workers) * times.shards // workers
    return shard_of_worker[worker_of]


def _split_over_unequal_workers(times: ShardTimes, speeds: Sequence[Amount]) -> Integers:
    jobs = times.jobs
    worker_speeds = [speed for speed in speeds for _ in range(times.workers)]
    worker_of = balance(jobs.weight_array, len(worker_speeds), jobs.setups, speeds=worker_speeds)
    shard_of = worker_of // times.workers
    fill_empty_shards(shard_of, times)
    return shard_of
