"""Gives each test that is to run a weight from the timings, and so makes the planner's input.

There is a way for each source of tests. `collected` is for pytest's tests, whose ids the timings
spell exactly. `listed` is for the names given to `makespan shard`, which a runner's reports may
spell in another way, or break down into smaller parts.
"""
