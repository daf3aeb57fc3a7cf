"""How long the shards of an assignment take, with their setups, workers and speeds."""

import math

import numpy as np
from numpy.typing import NDArray

from makespan.sharding.planning.balance import balance, makespan_bound
from makespan.sharding.planning.sequence import JobSequence
from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import Booleans, Integers, SharedSetup, distinct, loads

# A shard's workers are balanced to within this fraction, which is half of what counts as even.
_WORKER_GAP = 0.005


class ShardTimes:
    """Predicts times, in the unit of the weights.

    A shard with several workers ends when its last worker does, and each of them pays for the
    setups that it needs. Worker `w` of shard `s` has the number `s * workers + w`.

    Attributes:
        jobs: What is assigned.
        shards: How many shards may get jobs.
        workers: How many workers of one shard may get jobs.
        speeds: How fast each of those shards is.
    """

    def __init__(self, jobs: JobSequence, problem: ShardProblem) -> None:
        self.jobs = jobs
        self.workers = min(problem.workers, len(jobs))
        if problem.speeds is None:
            self.shards = min(problem.shards, len(jobs))
            if problem.previous is not None and problem.gap == math.inf:
                # However few jobs are left, none may leave a later shard for an earlier one.
                last_used = int(problem.previous.max())
                self.shards = min(problem.shards, max(len(jobs), last_used + 1))
            self.speeds = np.ones(self.shards)
        else:
            self.shards = problem.shards
            self.speeds = np.array(problem.speeds, np.float64)

    def of_shards(self, shard_of: Integers) -> NDArray[np.float64]:
        """The time of each shard up to the last that has a job."""
        worker_loads = loads(self.worker_of(shard_of), self.jobs.weight_array, self.jobs.setups)
        first_workers = np.arange(0, len(worker_loads), self.workers)
        longest = np.maximum.reduceat(worker_loads, first_workers)
        return np.asarray(longest / self.speeds[: len(longest)], np.float64)

    def slowest(self, shard_of: Integers) -> float:
        return float(self.of_shards(shard_of).max())

    def bound(self) -> float:
        """A time that no assignment beats."""
        jobs = self.jobs
        fastest = self.speeds.max()
        all_workers = min(self.shards * self.workers, len(jobs))
        if_all_were_fastest = makespan_bound(jobs.weight_array, all_workers, jobs.setups) / fastest
        # An exact sum is the same on every machine.
        total_speed = math.fsum(self.speeds.tolist()) * self.workers
        return float(max(if_all_were_fastest, jobs.sums[-1] / total_speed))

    def worker_of(self, shard_of: Integers) -> Integers:
        """The worker of each job, if each shard balances its own jobs."""
        if self.workers == 1:
            return shard_of
        worker_of = shard_of * self.workers
        for shard in distinct(shard_of).tolist():
            is_here = shard_of == shard
            weights = self.jobs.weight_array[is_here]
            workers = min(self.workers, len(weights))
            worker_of[is_here] += balance(weights, workers, self._setups(is_here), gap=_WORKER_GAP)
        return worker_of

    def _setups(self, is_here: Booleans) -> list[SharedSetup]:
        """The setups of some jobs, with those jobs numbered from 0."""
        new_number = is_here.cumsum() - 1
        setups = []
        for cost, users in self.jobs.setups:
            users_here = users[is_here[users]]
            if len(users_here):
                setups.append(SharedSetup(cost, new_number[users_here]))
        return setups
