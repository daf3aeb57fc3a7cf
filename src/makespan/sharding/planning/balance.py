"""The planner's calls of the solver."""

from collections.abc import Mapping, Sequence

import numpy as np

from makespan.api import lower_bound, solve
from makespan.cells.notation import Amount
from makespan.model.primitives import Setups
from makespan.model.problem_data import ProblemData
from makespan.sharding.weights import Integers, SharedSetup
from makespan.solver.bounds.setups import setup_bound


def balance(
    weights: Integers,
    shards: int,
    setups: Sequence[SharedSetup] = (),
    *,
    pinned: Mapping[int, int] | None = None,
    eligible: Mapping[int, Sequence[int]] | None = None,
    speeds: Sequence[Amount] | None = None,
    contiguous: bool = False,
    gap: float = 0.0,
) -> Integers:
    """The shard of each job, by the solver's default search, which is the same on every machine."""
    schedule = solve(
        weights,
        shards,
        setups=_setup_rule(setups),
        pinned=pinned,
        eligible=eligible,
        speeds=speeds,
        contiguous=contiguous,
        gap=gap,
    )
    return schedule.assignment.astype(np.int64)


def rebalance(
    weights: Integers,
    shards: int,
    setups: Sequence[SharedSetup],
    speeds: Sequence[Amount] | None,
    homes: Integers,
    move_costs: Integers,
    budget: int,
) -> Integers:
    """The shard of each job, where the moves away from `homes` cost at most `budget`."""
    schedule = solve(
        weights,
        shards,
        setups=_setup_rule(setups),
        speeds=speeds,
        previous=homes,
        move_costs=move_costs,
        max_moves=budget,
    )
    return schedule.assignment.astype(np.int64)


def _setup_rule(setups: Sequence[SharedSetup]) -> list[tuple[int, list[int]]] | None:
    if not setups:
        return None
    return [(setup.cost, setup.jobs.tolist()) for setup in setups]


def makespan_bound(weights: Integers, shards: int, setups: Sequence[SharedSetup]) -> int:
    """A makespan that no assignment beats, found without a search."""
    bound = int(lower_bound(weights, shards))
    if not setups:
        return bound
    # The solver takes setups as pairs of a job and the number of a setup that it needs.
    jobs = np.concatenate([setup.jobs for setup in setups]).astype(np.int32)
    sizes = [len(setup.jobs) for setup in setups]
    numbers = np.arange(len(setups), dtype=np.int32).repeat(sizes)
    costs = np.array([setup.cost for setup in setups], np.int64)
    data = ProblemData(weights, shards).replace(setups=Setups(jobs, numbers, costs))
    return setup_bound(data, bound)
