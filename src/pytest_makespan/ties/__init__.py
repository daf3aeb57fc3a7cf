"""Finds the tests that must share a shard. Start at `groups`."""
