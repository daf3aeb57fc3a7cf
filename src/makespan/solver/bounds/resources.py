"""A bound from resources: the machines with the longest jobs must still take their share."""

from itertools import accumulate

import numpy as np

from makespan.model.problem_data import ProblemData

# The exact sum takes 0.1 microseconds a job. With more jobs, no single one matters.
_MOST_JOBS = 100_000


def resource_bound(data: ProblemData, bound: int) -> int:
    """Some r machines hold the r longest jobs, and as much of a resource as the others cannot.

    Taking that much needs further jobs. At any price p for a unit of the resource, those take at
    least p times the amount, less what each job that is cheaper than that saves (Lagrangian
    relaxation). One of the r machines carries an r-th of the whole.
    """
    assert data.resources is not None
    sets = min(data.machines, data.jobs)
    if not 0 < data.jobs <= _MOST_JOBS:
        return bound
    initial = np.sort(data.initial_loads())[:sets]
    held = list(accumulate((data.durations[:sets] + initial).tolist()))
    for uses, limits in zip(data.resources.uses.T, data.resources.limits.T, strict=True):
        beyond = int(uses.sum()) - sum(limits.tolist())
        spare = (np.sort(limits)[:sets] - uses[:sets]).tolist()
        amounts = [max(0, beyond + amount) for amount in accumulate(spare)]
        if not any(amounts) or max(amounts) > uses.sum():
            continue
        # Floats choose r, and the price: that of the last job which the cheapest choice takes.
        jobs = np.flatnonzero(uses)
        jobs = jobs[np.argsort(data.durations[jobs] / uses[jobs], kind="stable")]
        last = np.searchsorted(uses[jobs].cumsum(), amounts)
        before = data.durations[jobs].cumsum() - data.durations[jobs]
        r = int(np.argmax((np.array(held, float) + before[last]) / np.arange(1, sets + 1)))
        duration, use = int(data.durations[jobs[last[r]]]), int(uses[jobs[last[r]]])
        pairs = zip(data.durations[r + 1 :].tolist(), uses[r + 1 :].tolist(), strict=True)
        saved = sum(max(0, duration * u - use * p) for p, u in pairs)
        further = max(0, -(-(duration * amounts[r] - saved) // use))
        bound = max(bound, -(-(held[r] + further) // (r + 1)))
    return bound
