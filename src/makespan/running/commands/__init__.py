"""Runs a command for each job, as `makespan run` does."""
