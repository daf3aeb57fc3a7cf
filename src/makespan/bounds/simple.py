"""The bound that every result carries."""

import numpy as np

from makespan import _core
from makespan.model.instance import Instance


def simple_bound(instance: Instance) -> int:
    """The largest of the mean load, the longest job and the counting bound. O(n).

    Every load is a multiple of the durations' common divisor, so the bound is rounded up to one.
    The counting bound, explained beside its kernel, covers the longest job.
    """
    if instance.total == 0:
        return 0
    scratch = np.empty(instance.jobs + 1, np.int64)
    counting = _core.counting_bound(instance.durations, instance.machines, scratch)
    mean = -(-instance.total // instance.machines)
    return round_up(max(mean, counting), _core.common_divisor(instance.durations))


def round_up(value: int, step: int) -> int:
    return value + -value % step
