"""Bounds that account for initial loads and job limits."""

import numpy as np

from makespan import _core
from makespan.bounds.simple import simple_bound
from makespan.model.arrays import Times
from makespan.model.instance import Instance, Limits


def first_bound(instance: Instance) -> int:
    """The best of the bounds that need no search. O(n log n)."""
    bound, limits = simple_bound(instance), instance.limits
    if limits is None:
        return bound
    if limits.initial.any():
        # An initial load is a job that cannot move; letting it move only helps.
        loosened = Instance(np.concatenate((instance.durations, limits.initial)), instance.machines)
        bound = max(simple_bound(loosened), bound + int(limits.initial.min()))
    if limits.counted and instance.jobs:
        bound = max(bound, _filler_bound(instance, limits))
    return bound


def load_step(instance: Instance) -> int:
    """A number that divides every load."""
    step = _core.common_divisor(instance.durations)
    if instance.limits is not None and step != 1:
        step = _core.common_divisor(np.append(instance.limits.initial, step))
    return max(step, 1)


def _filler_bound(instance: Instance, limits: Limits) -> int:
    """Any r machines must hold some number of jobs: their minimums, or what the others cannot take.

    Those jobs take no less than the shortest that many, and one machine carries an r-th of it. The
    r machines are first those with the r longest jobs, then those with the largest initial loads.
    """
    counts, m = limits.counts.astype(np.int64), instance.machines
    shortest = _sums(np.sort(np.repeat(instance.durations // counts, counts)))
    jobs = len(shortest) - 1

    def due(fewest: Times, most: Times) -> Times:
        """For each r, the jobs that the first r of these machines must hold."""
        least: Times = np.maximum(fewest.cumsum(), jobs - (most.sum() - most.cumsum()))
        return least

    fewest, most = limits.fewest.astype(np.int64), limits.most.astype(np.int64)
    r = min(m, instance.jobs)
    fillers = due(np.sort(fewest), np.sort(most))[:r] - counts[:r].cumsum()
    held = (np.sort(limits.initial)[:r] + instance.durations[:r]).cumsum()
    bound = _largest_share(held + shortest[fillers.clip(0)])
    if limits.initial.any():
        busiest = np.argsort(-(limits.initial + shortest[fewest.clip(0, jobs)]), kind="stable")
        held = limits.initial[busiest].cumsum() + shortest[due(fewest[busiest], most[busiest])]
        bound = max(bound, _largest_share(held))
    return bound


def _sums(values: Times) -> Times:
    sums = np.zeros(len(values) + 1, np.int64)
    values.cumsum(out=sums[1:])
    return sums


def _largest_share(totals: Times) -> int:
    """The largest of totals[r - 1] / r, rounded up."""
    return -int((-totals // np.arange(1, len(totals) + 1)).min())
