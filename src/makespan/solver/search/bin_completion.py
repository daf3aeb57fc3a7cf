"""Korf's bin completion: a complete search, which alone settles any instance that it supports.

The method, and why its pruning is valid, are explained in `cpp/search/bin_completion.hpp`.
"""

from functools import partial

from makespan._core import BinCompletion
from makespan.solver.search.context import LOADS_AND_COUNTS, Context, Subsolver
from makespan.solver.search.scheduler import Steps


def _complete(context: Context, target: int) -> Steps:
    """Decide one capacity after another: the least worth deciding, or else the largest."""
    while not context.state.closed:
        capacity = context.state.targets()[target]
        kernel = BinCompletion(context.data.kernel_data(), capacity)
        yield context.copy_work
        yield from context.decide(kernel, capacity)


COMPLETION_FROM_BELOW = Subsolver(partial(_complete, target=0), LOADS_AND_COUNTS)
COMPLETION_FROM_ABOVE = Subsolver(partial(_complete, target=1), LOADS_AND_COUNTS)
