"""The dummy-job reformulation: each machine's initial load becomes a job.

As it stands this is a relaxation, since the dummy jobs may share a machine. With each lengthened by
an offset of at least the capacity, no two fit on one machine. Solutions then correspond one to one,
and the machines are identical again.
"""

import numpy as np

from makespan.model.arrays import MAX_TIME
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

# The relaxation drops these, which can only lower the optimum.
_RELAXING = Support(
    "the relaxation to dummy jobs",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)
_REFORMULATING = Support("the reformulation with dummy jobs", {"initial", "cardinality"})


def machines_differ(data: ProblemData) -> bool:
    """Whether initial loads or limits on the count tell the machines apart."""
    _REFORMULATING.require(data)
    table = data.machine_table()
    return bool((table != table[0]).any())


def relaxed_to_dummy_jobs(data: ProblemData) -> ProblemData | None:
    """The sorted plain problem with a job for each initial load, or None if that passes 64 bits."""
    _RELAXING.require(data)
    relaxed = _dummy_jobs_first(data, offset=0)
    if relaxed is None:
        return None
    return relaxed.sorted()


def with_dummy_jobs(data: ProblemData, offset: int) -> ProblemData | None:
    """The same problem on identical machines, sorted, with each load longer by the offset.

    Before sorting, the dummy jobs come first. The result is None where the total would pass 64
    bits, or the limits on the count cannot be made alike.
    """
    _REFORMULATING.require(data)
    view = _dummy_jobs_first(data, offset)
    if view is None:
        return None
    if data.cardinality is not None:
        limits = _like_limits(data.cardinality)
        if limits is None:
            return None
        view = view.replace(cardinality=limits)
    return view.sorted()


def _dummy_jobs_first(data: ProblemData, offset: int) -> ProblemData | None:
    if data.total_with_initial + data.machines * offset > MAX_TIME:
        return None
    dummies = data.initial_loads() + offset
    return ProblemData(np.concatenate((dummies, data.durations)), data.machines)


def _like_limits(limits: Cardinality) -> Cardinality | None:
    """The same limits for all machines, if there are any that mean what the given ones do.

    A dummy job counts as the places that its machine has fewer than the largest, and one more.
    """
    most = int(limits.max_jobs.max()) + 1
    dummy_counts = most - limits.max_jobs
    least_with_dummy = limits.min_jobs + dummy_counts
    least = int(least_with_dummy[limits.min_jobs > 0].max(initial=0))
    implied_min_jobs = np.maximum(0, least - dummy_counts)
    if not np.array_equal(implied_min_jobs, limits.min_jobs):
        return None
    return Cardinality(
        counts=np.concatenate((dummy_counts, limits.counts)),
        min_jobs=np.full_like(limits.min_jobs, least),
        max_jobs=np.full_like(limits.max_jobs, most),
        label=limits.label,
    )
