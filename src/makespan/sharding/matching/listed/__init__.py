"""Weighs the names that `makespan shard` is given. Start at `names`."""
