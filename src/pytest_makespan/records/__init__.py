"""Writes a shard's record: `stale` acts as pytest starts, then `run_log` and `writing`."""
