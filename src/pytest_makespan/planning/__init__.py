"""Decides which shard runs which test. Knows nothing of pytest, and only works in integers."""
