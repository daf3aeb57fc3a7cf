"""The local search for side constraints. It needs no feasible start, and proves nothing.

The method is explained in `cpp/search/weighted_search.hpp`.
"""

from functools import partial

from makespan._core import Outcome, WeightedSearch
from makespan.model.problem_data import ASSIGNMENT_PRIMITIVES
from makespan.solver.search.context import Context, Subsolver, slices
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Slices, Weighted


def _search(context: Context, variation: int) -> Steps:
    """Aim part of the way from the incumbent to the bound, and less far after each failure."""
    state, seed = context.state, context.driver.params.seed ^ variation
    work_limit, lengths = Weighted.FIRST_LIMIT + Weighted.LIMIT_COPIES * context.copy_work, slices()
    while True:
        start = context.start if state.incumbent is None else state.incumbent.machine_of
        assert start is not None
        kernel = WeightedSearch(context.data.kernel_data(), start, seed := (seed + 2**32) % 2**64)
        yield Weighted.START_COPIES * context.copy_work
        for part in Weighted.PARTS_OF_GAP:
            outcome = Outcome.FOUND
            while outcome is Outcome.FOUND:
                low, high = state.targets()
                capacity = max(state.round_down(high - (high - low) // part), state.enough)
                end, outcome = kernel.spent() + work_limit, Outcome.RUNNING
                while outcome is Outcome.RUNNING and (kernel.spent() < end or low == high):
                    before = kernel.spent()
                    if (outcome := kernel.run(capacity, next(lengths))) is Outcome.FOUND:
                        context.offer(kernel)
                        before -= context.copy_work // 4
                    yield kernel.spent() - before + Slices.CALL
                    if capacity < state.lower:
                        break
        work_limit *= 2


def weighted_search(variation: int) -> Subsolver:
    """One such search. They differ only in their random choices."""
    return Subsolver(partial(_search, variation=variation), ASSIGNMENT_PRIMITIVES, share=8)
