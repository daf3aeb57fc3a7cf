"""Korf's bin completion: a complete search, which alone settles any instance that it supports.

It fills one machine at a time, and skips a set of jobs only where an exchange gives one that is no
worse. That takes jobs of equal duration and count for alike, which is why it supports so few
primitives. The kernel, and why its pruning is valid, are in `cpp/search/bin_completion.hpp`.
"""

from functools import partial

from makespan._core import BinCompletion
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver
from makespan.solver.search.scheduler import Steps

_SUPPORT = Support("bin completion", {"initial", "cardinality"})


def _complete(context: Context, from_above: bool) -> Steps:
    """Decide one capacity after another: the largest worth deciding, or else the least."""
    while not context.state.closed:
        low, high = context.state.targets()
        capacity = high if from_above else low
        kernel = BinCompletion(context.data.kernel_data(), capacity)
        yield context.copy_work
        yield from context.decide(kernel, capacity)


COMPLETION_FROM_BELOW = Subsolver(partial(_complete, from_above=False), _SUPPORT)
COMPLETION_FROM_ABOVE = Subsolver(partial(_complete, from_above=True), _SUPPORT)
