"""The dummy-job reformulation: each machine's initial load becomes a job.

With an offset of 0 this is a relaxation, as the dummy jobs may then share a machine. With each
lengthened by an offset of at least the capacity, no two fit on one machine, so solutions correspond
one to one, and the machines are identical again.
"""

import numpy as np

from makespan.model.arrays import MAX_TIME
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData


def machines_differ(data: ProblemData) -> bool:
    """Whether initial loads or limits on the count tell the machines apart."""
    limits = () if data.cardinality is None else data.cardinality[1:3]
    return any(np.ptp(values) > 0 for values in (data.initial_loads(), *limits))


def with_dummy_jobs(data: ProblemData, offset: int = 0) -> ProblemData | None:
    """The sorted data with a dummy job for each machine, or None if that passes 64 bits.

    Before sorting, the dummy jobs come first. Constraints are dropped, but for an offset keeps the
    cardinality constraint: a dummy job counts as the places that its machine lacks, and one more.
    """
    initial, limits = data.initial_loads(), data.cardinality
    if data.total + sum(initial.tolist()) + data.machines * offset > MAX_TIME:
        return None
    view = ProblemData(np.concatenate((initial + offset, data.durations)), data.machines)
    if offset and limits is not None:
        most = int(limits.max_jobs.max()) + 1
        counts = most - limits.max_jobs
        least = int(np.where(limits.min_jobs > 0, limits.min_jobs + counts, 0).max())
        if not np.array_equal(np.maximum(0, least - counts), limits.min_jobs):
            return None
        each = np.ones(data.machines, np.int32)
        counts = np.concatenate((counts, limits.counts))
        view = view.replace(
            cardinality=Cardinality(counts, least * each, most * each, limits.label)
        )
    return view.sorted()
