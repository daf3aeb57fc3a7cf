"""Finds plans and lower bounds for a `ProblemData`. It knows nothing of files or the checker."""
