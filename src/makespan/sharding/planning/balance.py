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
    speeds: Sequence[Amount] | None = None,
    contiguous: bool = False,
) -> Integers:
    """The shard of each job, by the solver's default search, which is the same on every machine."""
    setup_rule = None
    if setups:
        setup_rule = [(setup.cost, setup.jobs.tolist()) for setup in setups]
    schedule = solve(
        weights, shards, setups=setup_rule, pinned=pinned, speeds=speeds, contiguous=contiguous
    )
    return schedule.assignment.astype(np.int64)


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
