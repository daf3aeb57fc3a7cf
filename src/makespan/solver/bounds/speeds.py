"""The first bound for machines of different speeds.

All machines together must do all the work, and each its initial load. And the k longest jobs are on
at most k machines, which are no faster than the k fastest.
"""

from itertools import accumulate

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

_SUPPORT = Support(
    "the bound from speeds",
    {
        "initial",
        "cardinality",
        "resources",
        "eligible",
        "conflicts",
        "setups",
        "moves",
        "speeds",
        "contiguous",
    },
)


def speed_bound(data: ProblemData) -> int:
    """A value in the sense of `Speeds`. The other bounds apply to one such value at a time."""
    _SUPPORT.require(data)
    assert data.speeds is not None
    finish = data.speeds.value
    speeds = data.speeds.whole()
    all_work = finish(data.total_with_initial, sum(speeds))
    initial_work = max(map(finish, data.initial_loads().tolist(), speeds))

    longest_first = np.sort(data.durations)[::-1] if data.contiguous else data.durations
    long_totals = accumulate(longest_first[: data.machines].tolist())
    fast_totals = accumulate(sorted(speeds, reverse=True))
    long_work = max(map(finish, long_totals, fast_totals), default=0)
    return max(all_work, initial_work, long_work)
