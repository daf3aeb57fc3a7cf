"""Splits a test suite into even shards, for `makespan shard` and for the pytest plugin alike.

Shards are the machines, and tests are the jobs. Both callers take the same three steps:

1. `timings` reads how long tests took in earlier runs.
2. `matching` finds in those a weight for each test that is to run. The weighed tests and the
   user's options make a `ShardProblem`.
3. `planning.planner.plan_shards` turns that into a `ShardPlan`.

`records` stores a plan, for the next run to start from and to check that every test ran.

Each shard computes the whole plan for itself, and a test is lost if two shards disagree. So
planning works in integers, uses no clock, and does not depend on the order of its inputs.
"""
