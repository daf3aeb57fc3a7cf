"""The old place of `makespan.plans.counterexamples`."""

from makespan.plans.counterexamples import with_makespan_below

__all__ = ["with_makespan_below"]
