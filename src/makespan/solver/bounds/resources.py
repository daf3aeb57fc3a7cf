"""A bound from resources: the machines with the longest jobs must still take their share.

For any r, some r machines hold the r longest jobs, and as much of a resource as the other machines
cannot. Taking that much needs further jobs. At any price for a unit of the resource, those take at
least the price times the amount, less what each job that is cheaper than that saves (Lagrangian
relaxation). One of the r machines carries an r-th of the whole.

Floats only choose r and the price. The argument is then made in integers.
"""

from itertools import accumulate

import numpy as np

from makespan.model.arrays import Times, exact_sum
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.support import Support
from makespan.solver.bounds.machine_sets import MOST_RESOURCES

SUPPORT = Support(
    "the resource bound",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves"},
)

# The exact sum takes 0.1 microseconds a job. With more jobs, no single one matters.
_MOST_JOBS = 100_000


def resource_bound(data: ProblemData, bound: int) -> int:
    """Raise `bound` by each of the scarcest resources in turn. The jobs must be sorted."""
    SUPPORT.require(data)
    assert data.resources is not None
    if not 0 < data.jobs <= _MOST_JOBS:
        return bound
    largest_set = min(data.machines, data.jobs)
    least_initial = np.sort(data.initial_loads())[:largest_set]
    long_loads = data.durations[:largest_set] + least_initial
    held = list(accumulate(long_loads.tolist()))
    for column in data.resources.scarcest(MOST_RESOURCES):
        uses = data.resources.uses[:, column]
        limits = data.resources.limits[:, column]
        amounts = _further_amounts(uses, limits, largest_set)
        if 0 < max(amounts) <= uses.sum():
            bound = max(bound, _bound_at_best_price(data.durations, uses, held, amounts))
    return bound


def _further_amounts(uses: Times, limits: Times, largest_set: int) -> list[int]:
    """For each r from 1, how much r machines must take beside what the r longest jobs use."""
    # All machines together leave this much unused, so r of them leave no more.
    unused = exact_sum(limits) - int(uses.sum())
    rooms = np.sort(limits)[:largest_set] - uses[:largest_set]
    return [max(0, room - unused) for room in accumulate(rooms.tolist())]


def _bound_at_best_price(durations: Times, uses: Times, held: list[int], amounts: list[int]) -> int:
    """A bound on the makespan from putting a price in time on the use of the resource.

    For each r from 1, r machines have the load `held`, and must take `amounts` more.
    """
    # The best price is that of the last job that is needed, if the cheapest are taken first.
    users = np.flatnonzero(uses)
    cheapest_first = users[np.argsort(durations[users] / uses[users], kind="stable")]
    last_needed = np.searchsorted(uses[cheapest_first].cumsum(), amounts)
    time_before = durations[cheapest_first].cumsum() - durations[cheapest_first]
    estimated_totals = np.array(held, float) + time_before[last_needed]
    set_sizes = np.arange(1, len(held) + 1)
    best = int(np.argmax(estimated_totals / set_sizes))
    machines = best + 1

    # The price is `price_time / price_use`. What follows is multiplied by `price_use`.
    priced_job = cheapest_first[last_needed[best]]
    price_time = int(durations[priced_job])
    price_use = int(uses[priced_job])
    shorter_jobs = zip(durations[machines:].tolist(), uses[machines:].tolist(), strict=True)
    saved = sum(max(0, price_time * use - price_use * time) for time, use in shorter_jobs)
    further_time = max(0, divide_up(price_time * amounts[best] - saved, price_use))
    return divide_up(held[best] + further_time, machines)
