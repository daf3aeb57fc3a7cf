"""Decides which shard runs which test. `planner.plan_shards` is the way in.

- A *job* is a test, or a group of tests that must share a shard (`jobs`).
- A *batch* is a stretch of jobs that should stay on one shard: a file, or a class (`sequence`).
- A *fragment* is the consecutive part of a batch that one shard gets.

The solver assigns jobs, batches and fragments to shards (`balance`). What this package adds is the
choice of where to cut batches (`batch_splitting`). A plan is made either `fresh`, or by
`replanning` from an earlier one, and both judge it by `shard_times`.
"""
