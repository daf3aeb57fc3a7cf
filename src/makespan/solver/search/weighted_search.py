"""The local search for jobs that are told apart. It needs no feasible start, and proves nothing.

It may break a limit at a penalty, whose weight grows while the limit stays broken, and offers a
solution only once nothing is. The kernel is explained in `cpp/search/weighted_search.hpp`.
"""

from collections.abc import Generator, Iterator
from functools import partial

from makespan._core import Outcome, WeightedSearch
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver, slices
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import Slices, Weighted

_SUPPORT = Support(
    "the weighted search",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def weighted_search(variation: int) -> Subsolver:
    """One such search. They differ only in their random choices."""
    return Subsolver(partial(_search, variation=variation), _SUPPORT, share=8)


def _search(context: Context, variation: int) -> Steps:
    """Aim part of the way from the incumbent to the bound, and less far after each failure.

    Once even the shortest step has failed, start again from the incumbent with twice the patience.
    """
    state = context.state
    seed = context.driver.params.seed ^ variation
    work_limit = Weighted.FIRST_LIMIT + Weighted.LIMIT_COPIES * context.copy_work
    lengths = slices()
    while True:
        start = context.start if state.incumbent is None else state.incumbent.machine_of
        assert start is not None
        seed = (seed + 2**32) % 2**64  # the variations differ in the lower half
        kernel = WeightedSearch(context.data.kernel_data(), start, seed)
        yield Weighted.START_COPIES * context.copy_work
        for part in Weighted.PARTS_OF_GAP:
            has_succeeded = True
            while has_succeeded:
                has_succeeded = yield from _step_down(context, kernel, part, work_limit, lengths)
        work_limit *= 2


def _step_down(
    context: Context, kernel: WeightedSearch, part: int, work_limit: int, lengths: Iterator[int]
) -> Generator[int, None, bool]:
    """Aim one `part` of the gap below the incumbent. Returns whether that was reached."""
    state = context.state
    low, high = state.targets()
    capacity = max(state.round_down(high - (high - low) // part), state.enough)
    has_other_targets = low < high  # if not, there is nothing to give up for
    last_work = kernel.spent() + work_limit
    while True:
        before = kernel.spent()
        outcome = kernel.run(capacity, next(lengths))
        spent = kernel.spent() - before + Slices.CALL
        if outcome is Outcome.FOUND:
            context.offer(kernel)
            spent += context.copy_work // 4
        yield spent
        if outcome is not Outcome.RUNNING:
            return outcome is Outcome.FOUND
        is_out_of_work = has_other_targets and kernel.spent() >= last_work
        if is_out_of_work or capacity < state.lower:
            return False
