"""The constructions of the first packings under primitives. They prove nothing."""

import numpy as np

from makespan._core import ConstrainedFirstFit, Outcome, constrained_packing
from makespan.model.arrays import Indices
from makespan.model.loads import add_up
from makespan.model.primitives import Pairs
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.search.budget import Budget
from makespan.solver.search.construction import completed
from makespan.solver.search.context import Context
from makespan.solver.search.driver import Driver
from makespan.solver.search.packing_state import PackingState
from makespan.solver.search.portfolio import portfolio
from makespan.solver.search.repartition import repartition
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import PackingUnderRules, Slices

_SUPPORT = Support("the first packings", {"cardinality", "resources", "conflicts", "setups"})


def pack_by_shares(state: PackingState) -> None:
    """Fill one machine at a time with its share of every dimension, in close to linear time."""
    _SUPPORT.require(state.data)
    data = state.data.on(state.data.jobs)
    machine_of = data.blank()
    makespan = constrained_packing(data.kernel_data(), state.capacity, machine_of)
    state.offer_packing(Solution(makespan, machine_of))


def pack_by_first_fit(
    state: PackingState, order: Indices | None = None, start: Indices | None = None
) -> Steps:
    """Put each job on the first machine that admits it, by default from the longest down.

    Jobs first go to their machines in `start`, as far as those admit them.
    """
    data = state.data
    _SUPPORT.require(data)
    if order is None:
        order = np.arange(data.jobs, dtype=np.int32)
    if start is None:
        start = data.unplaced()
    kernel = ConstrainedFirstFit(data.kernel_data(), state.capacity, order, start)
    while kernel.run(Slices.LONGEST) is Outcome.RUNNING:
        if kernel.machines() >= state.upper:
            return
        yield Slices.LONGEST
    machine_of = data.blank()
    makespan = kernel.write(machine_of)
    state.offer_packing(Solution(makespan, machine_of))
    yield kernel.spent() % Slices.LONGEST + Slices.CALL


def most_conflicts_first(conflicts: Pairs, jobs: int) -> Indices:
    """The order in which first fit colours a threshold graph with the fewest colours.

    That is by falling number of conflicts. In a threshold graph, two jobs are in conflict just if
    some weights of theirs add up to more than a threshold.
    """
    others_in_group = np.bincount(conflicts.others) - 1
    degrees = add_up(others_in_group[conflicts.others], conflicts.jobs, jobs)
    return np.argsort(-degrees, kind="stable").astype(np.int32)


def pack_by_balancing(state: PackingState, driver: Driver) -> Steps:
    """Balance the jobs over about as many machines as the bound, and repack what sticks out.

    First fit leaves the short jobs for last, and where those must be apart, they then need many
    machines of their own. Balancing gives every machine some of them.
    """
    _SUPPORT.require(state.data)
    for spare_one_in in PackingUnderRules.SPARE_MACHINES_ONE_IN:
        machines = state.lower + state.lower // spare_one_in
        if machines + state.lower // PackingUnderRules.WORTH_BALANCING_ONE_IN + 1 >= state.upper:
            return
        data = state.data.on(machines)
        machine_of = data.unplaced()
        listed = completed(data, machine_of)
        yield Slices.CONSTRUCT_JOB * data.jobs
        if listed is not None:
            balance = SearchState(deadline=state.capacity)
            balance.offer(listed)
            budget = Budget(balance, lambda: PackingUnderRules.BALANCING_JOB * state.data.jobs)
            yield from budget.spend_on(repartition(Context(data, balance, driver, portfolio)))
            machine_of = balance.best.machine_of
        yield from pack_by_first_fit(state, start=machine_of)
