"""Every load is a sum of durations, an initial load and setups, so their divisor divides it."""

import numpy as np

from makespan._core import common_divisor
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

_SUPPORT = Support(
    "the divisor of all loads",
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


def load_step(data: ProblemData) -> int:
    """A positive number that divides every load. Any bound may be rounded up to a multiple."""
    _SUPPORT.require(data)
    step = common_divisor(data.durations)
    if step != 1 and data.initial is not None:
        step = common_divisor(np.append(data.initial, step))
    if step != 1 and data.setups is not None:
        step = common_divisor(np.append(data.setups.costs, step))
    if step == 0:  # every load is 0
        return 1
    return step
