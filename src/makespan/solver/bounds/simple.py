"""The bound that every result carries. It looks at nothing but the durations.

Some machine carries at least the mean load. And of the l longest jobs, some machines must hold more
than their share, which take no less than the shortest that many: that is the counting bound, which
for l = 1 is the longest job. Every sum of durations is a multiple of their common divisor, so the
larger of the two is rounded up to one.
"""

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up, next_multiple
from makespan.model.support import Support

SUPPORT = Support(
    "the simple bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def simple_bound(data: ProblemData) -> int:
    """A bound for sorted jobs. O(n)."""
    SUPPORT.require(data)
    if data.total == 0:
        return 0
    mean = divide_up(data.total, data.machines)
    counting = _core.counting_bound(data.durations, data.machines)
    return next_multiple(max(mean, counting), _core.common_divisor(data.durations))
