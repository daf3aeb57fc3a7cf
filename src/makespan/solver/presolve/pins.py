"""Fixes each job that may go to only one machine: it joins that machine's initial load.

A job in a conflict group or with a setup stays, since other jobs depend on its being there.
"""

from collections.abc import Callable

import numpy as np

from makespan._core import add_loads
from makespan.model.arrays import Indices
from makespan.model.errors import InfeasibleError, counted, term
from makespan.model.problem_data import ProblemData


def pins_to_fix(data: ProblemData) -> Indices:
    """The machine of each job that can be fixed, and -1 for the others."""
    assert data.eligible is not None
    jobs, machines = data.eligible
    pins = data.unplaced()
    single = np.bincount(jobs)[jobs] == 1
    pins[jobs[single]] = machines[single]
    for relation in (data.conflicts, data.setups):
        if relation is not None:
            pins[relation.jobs] = -1
    return pins


def fix_pins(
    data: ProblemData, pins: Indices, describe: Callable[[int], str]
) -> tuple[ProblemData, Indices]:
    """The data without the jobs in `pins`, and the number of those on each machine."""
    free, jobs = pins < 0, np.flatnonzero(pins >= 0)
    machines, initial = pins[jobs], data.initial_loads()
    add_loads(data.durations[jobs], machines, initial)
    reduced = data.regrouped(
        np.where(free, free.cumsum(dtype=np.int32) - np.int32(1), np.int32(-1))
    )

    def place(machine: object) -> str:
        return f"confined to the machine of {describe(int(np.argmax(pins == machine)))}"

    weights = None if data.cardinality is None else data.cardinality.counts[jobs]
    counts = np.bincount(machines, weights, data.machines).astype(np.int32)
    if (limits := reduced.cardinality) is not None:
        least, most = np.maximum(0, limits.min_jobs - counts), limits.max_jobs - counts
        if most[machine := most.argmin()] < 0:
            raise InfeasibleError(
                f"{counts[machine]} jobs are {place(machine)}, "
                f"but {limits.label} allows at most {limits.max_jobs[machine]} on a machine"
            )
        if least.sum() > limits.counts.sum():
            raise InfeasibleError(
                f"{limits.label} needs {counted(int(least.sum()), 'more job')} beside those "
                f"confined to one machine, but that leaves {limits.counts.sum()}"
            )
        limits = limits._replace(min_jobs=least, max_jobs=most)

    if (resources := reduced.resources) is not None and data.resources is not None:
        np.subtract.at(left := resources.limits.copy(), machines, data.resources.uses[jobs])
        for machine, resource in np.argwhere(left < 0)[:1]:
            label = resources.labels[resource]
            raise InfeasibleError(f"the jobs {place(machine)} use more of {label} than it has")
        resources = resources._replace(limits=left)

    if (moves := data.moves) is not None and moves.budget is not None:
        forced = moves.costs[~free[moves.jobs] & (pins[moves.jobs] != moves.others)].sum()
        if forced > moves.budget:
            raise InfeasibleError(
                f"the moves that the other rules force cost more than {term('max_moves')}"
            )
        moves = reduced.moves and reduced.moves._replace(budget=moves.budget - int(forced))
    else:
        moves = reduced.moves

    initial_or_none = initial if initial.any() else None
    changes = {"cardinality": limits, "resources": resources, "moves": moves}
    return reduced.replace(initial=initial_or_none, **changes), counts
