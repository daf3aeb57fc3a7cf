"""Breakout local search, for machines with two to six jobs each. It proves nothing.

The method is explained in `cpp/search/breakout.hpp`.
"""

from collections.abc import Callable
from functools import partial

from makespan._core import Breakout, Outcome
from makespan.solver.search.context import LOADS_AND_COUNTS, Context, Subsolver, slices
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Slices


def _breakout(context: Context, variation: int, capacity: Callable[[SearchState], int]) -> Steps:
    seed = context.driver.params.seed ^ variation
    kernel = Breakout(context.data.kernel_data(), context.state.best.machine_of, seed)
    yield context.copy_work
    for work in slices():
        before = kernel.spent()
        if kernel.run(capacity(context.state), work) is Outcome.FOUND:
            context.offer(kernel)
            before -= context.copy_work
        yield kernel.spent() - before + Slices.CALL


def breakout(variation: int) -> Subsolver:
    """The first aims at closing the search at once. The others lower the incumbent step by step."""

    def capacity(state: SearchState) -> int:
        return state.targets()[1] if variation else state.enough

    run = partial(_breakout, variation=variation, capacity=capacity)
    return Subsolver(run, LOADS_AND_COUNTS, share=2)
