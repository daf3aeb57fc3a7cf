"""A bound for durations that are nearly all multiples of one number."""

import math
from bisect import bisect_left

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.solver.presolve.dummy_jobs import with_dummy_jobs

# A sample of six jobs rarely shares a divisor by chance, and one of four samples usually misses the
# few jobs that are no multiples.
_SAMPLES, _SAMPLE_SIZE = 4, 6


def residue_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` past the capacities that multiples of a common divisor cannot fill.

    With a divisor g, a machine's load passes the last multiple of g within the capacity only by the
    remainders of its jobs. Where few jobs have one, most machines stop at that multiple. Any g is
    valid; the ones tried divide a few jobs spread over the data.
    """
    durations = ((data.initial is not None and with_dummy_jobs(data)) or data).durations
    stride = max(1, len(durations) // (_SAMPLES * _SAMPLE_SIZE))
    spread = durations[::stride].tolist()
    for divisor in {math.gcd(*spread[first::_SAMPLES]) for first in range(_SAMPLES)} - {0, 1}:
        remainders = durations % divisor
        uneven = min(data.machines, int(np.count_nonzero(remainders)))
        spare, total = int(remainders.sum()), int(durations.sum())
        bound = _least_capacity(total, data.machines, divisor, uneven, spare, bound)
    return bound


def _least_capacity(
    total: int, machines: int, divisor: int, uneven: int, spare: int, low: int
) -> int:
    def holds_all(extra: int) -> bool:
        multiples, rest = divmod(low + extra, divisor)
        return machines * multiples * divisor + min(uneven * rest, spare) >= total

    return low + bisect_left(range(divisor), True, key=holds_all)
