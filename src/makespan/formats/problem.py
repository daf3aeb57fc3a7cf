"""A `Problem` that an earlier release pickled names this module."""

from makespan.readers.problem import Problem

__all__ = ["Problem"]
