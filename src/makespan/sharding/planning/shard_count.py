"""Finds how many shards it takes to finish by a deadline."""

import math
from bisect import bisect_left
from functools import cache

from makespan.sharding.plan import ShardPlan
from makespan.sharding.planning.planner import plan_shards
from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import PER_SECOND


def fewest_shards(problem: ShardProblem, deadline: float) -> ShardPlan:
    """The plan with the fewest shards that is predicted to take at most `deadline` seconds.

    `problem.shards` is the most that there may be, and fewer shards have the first of the speeds.
    If even that many are too slow, their plan is returned.

    Each count is judged by the very plan that its shards would make. The search starts where the
    total work first fits, and takes growing steps, as the answer is seldom far from there. It
    then bisects, which assumes that a plan with more shards is no slower.
    """

    @cache
    def plan_for(shards: int) -> ShardPlan:
        speeds = None if problem.speeds is None else problem.speeds[:shards]
        return plan_shards(problem._replace(shards=shards, speeds=speeds))

    def is_in_time(shards: int) -> bool:
        return max(plan_for(shards).seconds) <= deadline

    least = enough = _least_by_total(problem, deadline)
    step = 1
    while not is_in_time(enough):
        if enough == problem.shards:
            return plan_for(enough)
        least = enough + 1
        enough = min(enough + step, problem.shards)
        step *= 2
    return plan_for(bisect_left(range(enough), True, lo=least, key=is_in_time))


def _least_by_total(problem: ShardProblem, deadline: float) -> int:
    """A lower bound on the shards from the total work, rounded down to be safe from float error."""
    total_seconds = int(problem.tests.weights.sum()) / PER_SECOND
    fastest = float(max(problem.speeds or [1]))
    shards = total_seconds / deadline / problem.workers / fastest
    return max(math.floor(min(shards, problem.shards)), 1)
