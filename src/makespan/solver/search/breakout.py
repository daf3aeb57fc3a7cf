"""Breakout local search, for machines with two to six jobs each. It proves nothing.

It passes the overload above a capacity from machine to machine, and offers a solution only once
none is left. The kernel is explained in `cpp/search/breakout.hpp`.
"""

from functools import partial

from makespan._core import Breakout, Outcome
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver, slices
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Slices

_SUPPORT = Support("breakout local search", {"initial", "cardinality"})


def breakout(variation: int) -> Subsolver:
    """Variation 0 aims at closing the search at once. The others lower the incumbent by steps."""
    return Subsolver(partial(_search, variation=variation), _SUPPORT, share=2)


def _search(context: Context, variation: int) -> Steps:
    state = context.state
    seed = context.driver.params.seed ^ variation
    kernel = Breakout(context.data.kernel_data(), state.best.machine_of, seed)
    yield context.copy_work
    for work in slices():
        capacity = state.enough if variation == 0 else state.targets().high
        before = kernel.spent()
        outcome = kernel.run(capacity, work)
        spent = kernel.spent() - before + Slices.CALL
        if outcome is Outcome.FOUND:
            context.offer(kernel)
            spent += context.copy_work
        yield spent
