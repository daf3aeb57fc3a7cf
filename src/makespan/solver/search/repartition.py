"""Pairwise repartition, the descent that settles most instances. It proves nothing.

It splits the jobs of the fullest machine and of a lighter one afresh, and keeps a split only if it
is feasible and lowers the larger load. The kernel is explained in `cpp/search/repartition.hpp`.
"""

from itertools import count

from makespan._core import Outcome, Repartition
from makespan.model.support import Support
from makespan.solver.search.context import Context, Subsolver, next_slice
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import PairwiseRepartition as Tuning
from makespan.solver.search.tuning import Slices

_SUPPORT = Support(
    "pairwise repartition",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)


def repartition(context: Context, variation: int = 0, enumerated: int = Tuning.FIRST) -> Steps:
    """Improve the incumbent until its fullest machine has no partner left.

    `variation` changes the random choices, and more `enumerated` numbers give finer splits.
    """
    if not _SUPPORT.covers(context.data):
        return
    state = context.state
    copy_work = context.copy_work
    seed = context.driver.params.seed ^ variation
    kernel = Repartition(context.data.kernel_data(), state.best.machine_of, seed)
    yield copy_work
    # A slice is no shorter than reading its result, within a few times the usual limit.
    work = Slices.FIRST
    if copy_work > work:
        work = min(copy_work, 4 * Slices.LONGEST)
    while True:
        before = kernel.spent()
        outcome = kernel.run(state.lower, state.enough, enumerated, work)
        if kernel.makespan() < state.upper:
            context.offer(kernel)
        if state.deadline is None and state.closed:
            return  # no later work depends on what this slice took
        yield kernel.spent() - before + Slices.CALL + copy_work // 4
        if outcome is not Outcome.RUNNING:
            return
        work = next_slice(work)


def _ever_finer(context: Context) -> Steps:
    """Descend from the incumbent ever more thoroughly, and after that from each new incumbent."""
    for turn in count():
        enumerated = min(Tuning.LATER + Tuning.INCREMENT * turn, Tuning.MOST)
        yield from repartition(context, turn, enumerated)
        descended = context.state.incumbent
        while turn > Tuning.ROUNDS and context.state.incumbent is descended:
            yield 4 * Slices.LONGEST  # no work is done, but the charge puts off the next turn


REPARTITION = Subsolver(_ever_finer, _SUPPORT)
