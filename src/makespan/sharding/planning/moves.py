"""Finds few moves that bring the slowest shard within a limit.

Given a budget of moves, the solver finds a good plan near the old one. The budget is doubled until
that plan is within the limit, and then bisected. So the result has few moves, and is as even as
those moves can make it, which puts off the next ones.

The solver moves *units*, which are single jobs or pieces. A *piece* is all that one shard has of a
batch. Single jobs need the fewest moves, but they scatter a batch over the shards. So where batches
are to stay whole, pieces are tried too.
"""

from functools import cached_property

import numpy as np

from makespan.sharding.planning.balance import rebalance
from makespan.sharding.planning.empty_shards import fill_empty_shards
from makespan.sharding.planning.shard_times import ShardTimes
from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import Integers, distinct, merge_jobs, totals

# Bisection stops within one part in this many of the budget, so it is exact for small budgets.
_PRECISION_DIVISOR = 16
# One more piece of a batch counts as this many moves, or as moving a whole batch if that is less.
# With much more, a refresh of a real suite's timings moved 8% of its tests to save a few pieces.
_MOST_MOVES_FOR_A_PIECE = 8


class MoveSearch:
    """Searches near the assignment `start` for one in which no shard takes longer than `limit`.

    A job's entry in `move_costs` is usually how many of its tests were on its earlier shard, so a
    new job moves for free.
    """

    def __init__(
        self,
        times: ShardTimes,
        problem: ShardProblem,
        start: Integers,
        move_costs: Integers,
        limit: float,
    ) -> None:
        self._times = times
        self._speeds = problem.speeds
        self._start = start
        self._move_costs = move_costs
        self._limit = limit
        jobs = times.jobs
        batch_sizes = np.diff(jobs.batch_starts)
        self._batch_of = np.repeat(np.arange(len(batch_sizes)), batch_sizes)
        self._piece_cost = 0
        if problem.keep != "none":
            mean_batch_size = len(jobs) // len(batch_sizes)
            self._piece_cost = min(mean_batch_size, _MOST_MOVES_FOR_A_PIECE)

    def best(self, fallback: Integers) -> Integers:
        """The cheapest assignment within the limit that is found. `fallback` is within it."""
        single_jobs = np.arange(len(self._start))
        has_new_jobs = not self._move_costs.all()
        if has_new_jobs:
            without_moves = self._attempt(single_jobs, self._move_costs, budget=0, workers=1)
            if without_moves is not None:
                return without_moves

        # The search that is surest to succeed comes first. The others start with its cost as their
        # budget, so that one attempt shows whether they have anything to gain.
        best = self._improve(fallback, single_jobs, self._times.workers, budget=1)
        if self._times.workers > 1:
            best = self._improve(best, single_jobs, workers=1, budget=self._cost(best))
        if self._piece_cost:
            pieces = self._pieces(self._start)
            piece_of = distinct(pieces).searchsorted(pieces)
            best = self._improve(best, piece_of, workers=1, budget=self._cost(best))
        return best

    def _cost(self, shard_of: Integers) -> int:
        """The moves, and the price of the pieces that they add."""
        moves = int(self._move_costs[shard_of != self._start].sum())
        pieces_before = len(distinct(self._pieces(self._start)))
        pieces = len(distinct(self._pieces(shard_of)))
        return moves + self._piece_cost * max(pieces - pieces_before, 0)

    def _pieces(self, shard_of: Integers) -> Integers:
        """A number for each job's piece. These numbers need not be consecutive."""
        return self._batch_of * self._times.shards + shard_of

    def _improve(self, best: Integers, unit_of: Integers, workers: int, budget: int) -> Integers:
        """`best`, or a cheaper assignment that moves these units. `budget` is the first to try."""
        costs = totals(unit_of, self._move_costs)
        if self._piece_cost:
            costs = costs.clip(1)  # or the solver would scatter the new jobs for nothing
        most = self._cost(best)

        too_few = 0
        found = self._attempt(unit_of, costs, budget, workers)
        while found is None:
            if budget >= min(most, costs.sum()):
                return best
            too_few = budget
            budget = min(2 * budget, most)
            found = self._attempt(unit_of, costs, budget, workers)

        candidates = [best, found]
        while budget - too_few > 1 + budget // _PRECISION_DIVISOR:
            middle = (too_few + budget) // 2
            found = self._attempt(unit_of, costs, middle, workers)
            if found is None:
                too_few = middle
            else:
                budget = middle
                candidates.append(found)
        return min(candidates, key=self._cost)

    def _attempt(
        self, unit_of: Integers, costs: Integers, budget: int, workers: int
    ) -> Integers | None:
        """The solver's assignment for this budget, if it is within the limit.

        With one worker it balances the shards' sums, and with more the workers themselves.
        """
        times = self._times
        weights, setups = merge_jobs(unit_of, times.jobs.weight_array, times.jobs.setups)
        homes = np.empty(len(weights), np.int64)
        homes[unit_of] = self._start if workers == 1 else self._start_workers
        speeds = None
        if self._speeds is not None:
            speeds = [speed for speed in self._speeds for _ in range(workers)]
        worker_of = rebalance(weights, times.shards * workers, setups, speeds, homes, costs, budget)

        shard_of = worker_of[unit_of] // workers
        fill_empty_shards(shard_of, times)
        if times.slowest(shard_of) <= self._limit:
            return shard_of
        return None

    @cached_property
    def _start_workers(self) -> Integers:
        return self._times.worker_of(self._start)
