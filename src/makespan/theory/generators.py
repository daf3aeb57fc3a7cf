"""The families of instances in the paper."""

import numpy as np

from makespan.model.arguments import whole_number
from makespan.model.arrays import Times
from makespan.model.errors import InputError

MAX_JOBS = 10_000_000
MAX_DURATION = 10**9


def uniform(jobs: int, low: int, high: int, seed: int) -> Times:
    """Whole durations from `low` to `high`, each as likely as any other."""
    _check(jobs, low, high, seed)
    return _draw(np.random.PCG64(seed), jobs, low, high)


def non_uniform(jobs: int, low: int, high: int, seed: int) -> Times:
    """Long jobs from 0.9 (high - low) to `high`, then a few from `low` to 0.2 (high - low).

    The short ones number floor(jobs / 100) + 1, as in the original files; the paper says 2%.
    """
    _check(jobs, low, high, seed)
    shortest_long, longest_short = -(-9 * (high - low) // 10), -(-(high - low) // 5)
    if longest_short < low:
        raise InputError(
            f"short jobs last from low to 0.2 (high - low), which is from {low} to "
            f"{longest_short}; raise high or lower low"
        )
    bits, short = np.random.PCG64(seed), jobs // 100 + 1
    long = _draw(bits, jobs - short, shortest_long, high)
    return np.concatenate((long, _draw(bits, short, low, longest_short)))


def graham(machines: int) -> Times:
    """2m + 1 jobs on which LPT takes 4m - 1, and the optimum is 3m."""
    m = whole_number(machines, "machines", 1, MAX_JOBS // 2 - 1)
    return np.append(np.arange(2 * m - 1, m - 1, -1, dtype=np.int64).repeat(2), m)


def paper(machines: int) -> Times:
    """2m + 2 jobs on which LPT-REV takes 4m - 1, and the optimum is 3m + 1 (section 5)."""
    m = whole_number(machines, "machines", 3, MAX_JOBS // 2 - 1)
    return np.append(graham(m), m)


RANDOM_FAMILIES = {"uniform": uniform, "non-uniform": non_uniform}
FIXED_FAMILIES = {"graham": graham, "paper": paper}


def _check(jobs: int, low: int, high: int, seed: int) -> None:
    whole_number(jobs, "jobs", 1, MAX_JOBS)
    whole_number(low, "low", 0, MAX_DURATION)
    whole_number(high, "high", low, MAX_DURATION)
    whole_number(seed, "seed", 0, 2**64 - 1)


def _draw(bits: np.random.PCG64, count: int, low: int, high: int) -> Times:
    """NumPy keeps a bit generator's raw stream the same in every release, unlike `integers`."""
    return (bits.random_raw(count) % (high - low + 1)).astype(np.int64) + low
