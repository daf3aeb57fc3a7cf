"""A bound for durations that are nearly all multiples of one number.

With a divisor g, a machine's load passes the last multiple of g within the capacity only by the
remainders of its jobs. Where few jobs have one, most machines stop at that multiple, and the
capacity fails if that leaves too little room in all. Any g is valid.
"""

import math
from bisect import bisect_left

import numpy as np

from makespan.model.arrays import Times
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.presolve.dummy_jobs import relaxed_to_dummy_jobs

SUPPORT = Support(
    "the residue bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)

# A sample of six jobs rarely shares a divisor by chance, and one of four samples usually misses the
# few jobs that are no multiples.
_SAMPLE_SIZE = 6
_SAMPLES = 4


def residue_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` past the capacities that multiples of a common divisor cannot fill."""
    SUPPORT.require(data)
    durations = data.durations
    if data.initial is not None:
        relaxed = relaxed_to_dummy_jobs(data)
        if relaxed is not None:
            durations = relaxed.durations
    for divisor in _likely_divisors(durations):
        bound = _least_capacity(durations, data.machines, divisor, bound)
    return bound


def _likely_divisors(durations: Times) -> set[int]:
    """The greatest common divisors of a few samples, each spread over all jobs."""
    stride = max(1, len(durations) // (_SAMPLES * _SAMPLE_SIZE))
    spread = durations[::stride].tolist()
    samples = [spread[first::_SAMPLES] for first in range(_SAMPLES)]
    return {math.gcd(*sample) for sample in samples} - {0, 1}


def _least_capacity(durations: Times, machines: int, divisor: int, bound: int) -> int:
    """The first capacity from `bound` on with enough room, or else `bound + divisor`."""
    total = int(durations.sum())
    remainders = durations % divisor
    total_remainder = int(remainders.sum())
    machines_with_remainder = min(machines, int(np.count_nonzero(remainders)))

    def has_room(extra: int) -> bool:
        multiples, rest = divmod(bound + extra, divisor)
        past_the_multiples = min(machines_with_remainder * rest, total_remainder)
        return machines * multiples * divisor + past_the_multiples >= total

    return bound + bisect_left(range(divisor), True, key=has_room)
