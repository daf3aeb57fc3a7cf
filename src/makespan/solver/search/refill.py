"""The local search for a packing under primitives. It proves nothing.

It empties a machine, and refills the others one at a time until they hold its jobs as well. The
kernel is explained in `cpp/search/refill.hpp`.
"""

from itertools import cycle

from makespan._core import Outcome, Refill
from makespan.model.support import Support
from makespan.solver.search.context import slices
from makespan.solver.search.packing_state import PackingState, machines_used
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.tuning import PackingUnderRules, Slices

_SUPPORT = Support("refilling machines", {"cardinality", "resources", "conflicts", "setups"})


def refill(state: PackingState, seed: int) -> Steps:
    """Start from the incumbent, and again with new weights after a long time without a gain."""
    data = state.data
    _SUPPORT.require(data)
    copy_work = Slices.COPY_JOB * data.jobs
    patience = PackingUnderRules.PATIENCE_JOB * data.jobs
    lengths = slices()
    for gain in cycle(PackingUnderRules.WEIGHT_GAINS):
        if state.closed:
            return
        seed = (seed + 2**32) % 2**64  # those of several threads differ in the lower half
        kernel = Refill(data.kernel_data(), state.capacity, state.best.machine_of, gain, seed)
        yield PackingUnderRules.START_COPIES * copy_work
        last_work = patience
        while kernel.machines() <= state.upper and not state.closed:
            before = kernel.spent()
            outcome = kernel.run(state.enough, max(next(lengths), copy_work))
            spent = kernel.spent() - before + Slices.CALL
            if outcome is Outcome.FOUND:
                machine_of = data.blank()
                kernel.write(machine_of)
                state.offer_packing(data.on(machines_used(machine_of)).solution(machine_of))
                spent += copy_work
                last_work = kernel.spent() + patience
            yield spent
            if kernel.spent() > last_work:
                patience += patience // 4
                break
