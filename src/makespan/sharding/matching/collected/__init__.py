"""Weighs the tests that pytest collected, without importing pytest. Start at `tests`."""
