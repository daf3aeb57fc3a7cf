"""The one planner of the pytest plugin and of `makespan shard`."""

from makespan.sharding.plan import ShardPlan
from makespan.sharding.planning.fresh import fresh_assignment
from makespan.sharding.planning.jobs import to_jobs
from makespan.sharding.planning.replanning import replan
from makespan.sharding.planning.shard_times import ShardTimes
from makespan.sharding.problem import ShardProblem
from makespan.sharding.weights import PER_SECOND


def plan_shards(problem: ShardProblem) -> ShardPlan:
    """Give each test one shard, so that the slowest shard ends early.

    No group is split, and no shard is empty while there are as many jobs as shards, unless an
    infinite gap forbids every move.
    """
    if problem.speeds is not None and problem.keep != "none":
        raise ValueError(f"shards with speeds cannot be planned with keep={problem.keep!r}")
    jobs, job_of_test = to_jobs(problem)
    times = ShardTimes(jobs, problem)
    if problem.previous is None:
        shard_of_job = fresh_assignment(times, problem)
    else:
        shard_of_job = replan(times, problem, problem.previous, job_of_test)
    seconds = times.of_shards(shard_of_job) / PER_SECOND
    return ShardPlan(problem, shard_of_job[job_of_test], seconds.tolist())
