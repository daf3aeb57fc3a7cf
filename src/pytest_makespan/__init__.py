"""A pytest plugin that splits a test suite into even shards."""
