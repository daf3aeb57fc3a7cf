"""The first bound for machines of different speeds.

All machines together must do all the work, and each its initial load. And the k longest jobs are on
at most k machines, which are no faster than the k fastest. The dearest setup is paid somewhere, at
best by the fastest machine.
"""

import numpy as np

from makespan.model.arrays import Times
from makespan.model.problem_data import ProblemData
from makespan.model.speeds import Speeds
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

# Floats choose the numbers k. So many of the best are worked out exactly, as floats may tie.
_EXACT_TRIALS = 4


def speed_bound(data: ProblemData) -> int:
    """A value in the sense of `Speeds`. The other bounds apply to one such value at a time."""
    _SUPPORT.require(data)
    assert data.speeds is not None
    speeds = data.speeds
    bound = speeds.value(data.total_with_initial, speeds.total(speeds.type_of))
    if data.initial is not None:
        bound = max(bound, speeds.latest(data.initial))
    if data.setups is not None:
        dearest = int(data.setups.costs.max())
        bound = max(bound, speeds.value(dearest, max(speeds.whole())))
    longest_first = np.sort(data.durations)[::-1] if data.contiguous else data.durations
    return max(bound, _long_jobs_bound(longest_first[: data.machines], speeds))


def _long_jobs_bound(longest_first: Times, speeds: Speeds) -> int:
    """The second argument, for no more jobs than machines."""
    long_totals = longest_first.cumsum()
    fastest = speeds.fastest_first()[: len(longest_first)]
    estimates = long_totals / speeds.floats[fastest].cumsum()
    bound = 0
    for last in np.argsort(-estimates, kind="stable")[:_EXACT_TRIALS].tolist():
        fast_total = speeds.total(fastest[: last + 1])
        bound = max(bound, speeds.value(long_totals.item(last), fast_total))
    return bound
