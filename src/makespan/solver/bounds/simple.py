"""The bound that every result carries. It ignores all constraints, so it holds under any."""

import makespan._core as _core
from makespan.model.problem_data import ProblemData


def simple_bound(data: ProblemData) -> int:
    """The largest of the mean load, the longest job and the counting bound. O(n).

    Every load is a multiple of the durations' common divisor, so the bound is rounded up to one.
    The counting bound, explained beside its kernel, covers the longest job.
    """
    if data.total == 0:
        return 0
    counting = _core.counting_bound(data.durations, data.machines)
    mean = -(-data.total // data.machines)
    bound = max(mean, counting)
    return bound + -bound % _core.common_divisor(data.durations)
