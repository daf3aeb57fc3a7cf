"""Finds the jobs in a table: which column is what, and which rows are no jobs."""
