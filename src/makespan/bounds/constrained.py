"""Bounds that account for initial loads and job limits."""

import numpy as np

from makespan import _core
from makespan.bounds.simple import simple_bound
from makespan.model.instance import Instance


def first_bound(instance: Instance) -> int:
    """The best of the bounds that need no search. O(n log n)."""
    bound, limits = simple_bound(instance), instance.limits
    if limits is None:
        return bound
    if limits.loaded:
        # An initial load is a job that cannot move; letting it move only helps.
        loosened = Instance(np.concatenate((instance.durations, limits.initial)), instance.machines)
        bound = max(simple_bound(loosened), bound + int(limits.initial.min()))
    if limits.counted and instance.jobs:
        bound = max(bound, _core.filler_bound(instance.shop()))
    return bound


def load_step(instance: Instance) -> int:
    """A number that divides every load."""
    step = _core.common_divisor(instance.durations)
    if instance.limits is not None and step != 1:
        step = _core.common_divisor(np.append(instance.limits.initial, step))
    return max(step, 1)
