"""The families of instances in the paper, and the text in which `makespan generate` writes one."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from makespan.model.arguments import whole_number
from makespan.model.arrays import Times
from makespan.model.errors import InputError

# With these limits an instance fits in memory, and its total in 64 bits.
MAX_JOBS = 10_000_000
MAX_DURATION = 10**9
_DURATIONS_PER_PIECE = 100_000  # written at a time, so that the text is never held whole


def uniform(jobs: int, low: int, high: int, seed: int) -> Times:
    """Whole durations from `low` to `high`, each as likely as any other."""
    _check_arguments(jobs, low, high, seed)
    return _draw(np.random.PCG64(seed), jobs, low, high)


def non_uniform(jobs: int, low: int, high: int, seed: int) -> Times:
    """Long jobs from 0.9 (high - low) to `high`, then a few from `low` to 0.2 (high - low).

    The short ones number floor(jobs / 100) + 1, as in the original files; the paper says 2%.
    """
    _check_arguments(jobs, low, high, seed)
    width = high - low
    shortest_long = math.ceil(Fraction(9, 10) * width)
    longest_short = math.ceil(Fraction(2, 10) * width)
    if longest_short < low:
        raise InputError(
            f"short jobs last from low to 0.2 (high - low), which is from {low} to "
            f"{longest_short}; raise high or lower low"
        )
    bits = np.random.PCG64(seed)
    short_count = jobs // 100 + 1
    long_jobs = _draw(bits, jobs - short_count, shortest_long, high)
    short_jobs = _draw(bits, short_count, low, longest_short)
    return np.concatenate((long_jobs, short_jobs))


def graham(machines: int) -> Times:
    """2m + 1 jobs on which LPT takes 4m - 1, and the optimum is 3m."""
    m = whole_number(machines, "machines", 1, MAX_JOBS // 2 - 1)
    falling = np.arange(2 * m - 1, m - 1, -1, dtype=np.int64)  # from 2m - 1 down to m
    return np.append(falling.repeat(2), m)


def paper(machines: int) -> Times:
    """2m + 2 jobs on which LPT-REV takes 4m - 1, and the optimum is 3m + 1 (section 5)."""
    m = whole_number(machines, "machines", 3, MAX_JOBS // 2 - 1)
    return np.append(graham(m), m)


RANDOM_FAMILIES = {"uniform": uniform, "non-uniform": non_uniform}
FIXED_FAMILIES = {"graham": graham, "paper": paper}


def pcmax_text(durations: Times, machines: int) -> Iterator[str]:
    """The instance as a line "p p_cmax n m", the durations and a closing 0, in pieces."""
    yield f"p p_cmax {len(durations)} {machines}\n"
    for first in range(0, len(durations), _DURATIONS_PER_PIECE):
        piece = durations[first : first + _DURATIONS_PER_PIECE].tolist()
        yield " ".join(map(str, piece)) + " "
    yield "0\n"


def _check_arguments(jobs: int, low: int, high: int, seed: int) -> None:
    whole_number(jobs, "jobs", 1, MAX_JOBS)
    whole_number(low, "low", 0, MAX_DURATION)
    whole_number(high, "high", low, MAX_DURATION)
    whole_number(seed, "seed", 0, 2**64 - 1)


def _draw(bits: np.random.PCG64, count: int, low: int, high: int) -> Times:
    """Random whole numbers from `low` to `high`.

    They come from the raw stream, which NumPy keeps the same in every release, unlike `integers`.
    """
    offsets = bits.random_raw(count) % (high - low + 1)
    return low + offsets.astype(np.int64)
