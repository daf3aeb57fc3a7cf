"""Drops the limits that no machine within a capacity could pass, which leaves the same packings.

A machine holds at most as many jobs as the shortest that fit its capacity. If even so many of the
largest uses keep a limit, then so does every set of jobs that fits the capacity.
"""

import numpy as np

from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

_SUPPORT = Support("dropping loose limits", {"cardinality", "resources", "conflicts", "setups"})


def without_loose_limits(data: ProblemData, capacity: int) -> ProblemData:
    """The data without its limit on jobs, or its resources, where those cannot bind.

    The jobs must be sorted, and the machines alike and without a least number of jobs.
    """
    _SUPPORT.require(data)
    shortest_totals = data.durations[::-1].cumsum()
    most_jobs = int(shortest_totals.searchsorted(capacity, "right"))

    def most_on_a_machine(uses: Times | Indices) -> int:
        return int(np.sort(uses)[data.jobs - most_jobs :].sum(dtype=np.int64))

    if data.cardinality is not None:
        counts, _, max_jobs, _ = data.cardinality
        if most_on_a_machine(counts) <= max_jobs[0]:
            data = data.replace(cardinality=None)
    if data.resources is not None:
        uses, limits, _ = data.resources
        most_used = np.array([most_on_a_machine(column) for column in uses.T])
        if (most_used <= limits[0]).all():
            data = data.replace(resources=None)
    return data
