"""Decides which shard runs which test, starting from `assignment`.

Shards are the machines, and tests the jobs. Each shard computes the whole assignment for itself,
so this package works in integers and uses no clock. It knows nothing of pytest.
"""
