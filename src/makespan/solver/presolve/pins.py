"""Fixes each job that may go to only one machine: it joins that machine's initial load.

Such a job is on that machine in every solution. So taking what it uses off the machine's limits,
and the cost of its move off the budget, leaves the other jobs just the choices that they had. A job
in a conflict group or with a setup stays, since other jobs depend on its being there.
"""

from collections.abc import Callable

import numpy as np

from makespan.model.arrays import Indices, Times, numbered
from makespan.model.errors import InfeasibleError, counted, over_move_budget
from makespan.model.loads import tick_loads
from makespan.model.primitives import Cardinality, Moves, Resources
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

_SUPPORT = Support(
    "fixing pinned jobs",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)


def only_machines(data: ProblemData) -> Indices:
    """The machine of each job that may go to only one, and -1 for the others."""
    _SUPPORT.require(data)
    assert data.eligible is not None
    jobs, machines = data.eligible
    is_only_machine = np.bincount(jobs)[jobs] == 1
    pins = data.unplaced()
    pins[jobs[is_only_machine]] = machines[is_only_machine]
    return pins


def pins_to_fix(data: ProblemData) -> Indices:
    """The machine of each job that can be fixed, and -1 for the others."""
    pins = only_machines(data)
    for relation in (data.conflicts, data.setups):
        if relation is not None:
            pins[relation.jobs] = -1
    return pins


def fix_pins(
    data: ProblemData, pins: Indices, describe: Callable[[int], str]
) -> tuple[ProblemData, Indices]:
    """The data without the jobs in `pins`, and the number of those on each machine."""
    _SUPPORT.require(data)
    jobs = np.flatnonzero(pins >= 0)
    machines = pins[jobs]

    def confined_to(machine: int) -> str:
        first_job = int(np.argmax(pins == machine))
        return f"confined to the machine of {describe(first_job)}"

    initial = tick_loads(data.durations[jobs], machines, data.machines, data.initial)
    reduced = data.regrouped(numbered(pins < 0)).with_initial(initial)

    job_counts = None if data.cardinality is None else data.cardinality.counts[jobs]
    fixed_counts = np.bincount(machines, job_counts, data.machines).astype(np.int32)
    if reduced.cardinality is not None:
        places = _places_left(reduced.cardinality, fixed_counts, confined_to)
        reduced = reduced.replace(cardinality=places)
    if data.resources is not None and reduced.resources is not None:
        uses = data.resources.uses[jobs]
        resources = _resources_left(reduced.resources, machines, uses, confined_to)
        reduced = reduced.replace(resources=resources)
    if data.moves is not None:
        budget = _budget_left(data.moves, pins)
        if reduced.moves is not None:
            reduced = reduced.replace(moves=reduced.moves._replace(budget=budget))
    return reduced, fixed_counts


def _places_left(
    limits: Cardinality, fixed_counts: Indices, confined_to: Callable[[int], str]
) -> Cardinality:
    """`limits` has the counts of the free jobs only."""
    min_jobs = np.maximum(0, limits.min_jobs - fixed_counts)
    max_jobs = limits.max_jobs - fixed_counts
    fullest = int(max_jobs.argmin())
    if max_jobs[fullest] < 0:
        raise InfeasibleError(
            f"{fixed_counts[fullest]} jobs are {confined_to(fullest)}, "
            f"but {limits.label} allows at most {limits.max_jobs[fullest]} on a machine"
        )
    needed = int(min_jobs.sum())
    free = int(limits.counts.sum())
    if needed > free:
        raise InfeasibleError(
            f"{limits.label} needs {counted(needed, 'more job')} beside those "
            f"confined to one machine, but that leaves {free}"
        )
    return limits._replace(min_jobs=min_jobs, max_jobs=max_jobs)


def _resources_left(
    resources: Resources, machines: Indices, uses: Times, confined_to: Callable[[int], str]
) -> Resources:
    """`machines` and `uses` have an entry for each fixed job."""
    left = resources.limits.copy()
    np.subtract.at(left, machines, uses)
    overdrawn = np.argwhere(left < 0)
    if len(overdrawn) > 0:
        machine, resource = overdrawn[0]
        label = resources.labels[resource]
        raise InfeasibleError(f"the jobs {confined_to(machine)} use more of {label} than it has")
    return resources._replace(limits=left)


def _budget_left(moves: Moves, pins: Indices) -> int | None:
    if moves.budget is None:
        return None
    pin_of_move = pins[moves.jobs]
    is_forced = (pin_of_move >= 0) & (pin_of_move != moves.others)
    forced_cost = int(moves.costs[is_forced].sum())
    if forced_cost > moves.budget:
        raise InfeasibleError(over_move_budget())
    return moves.budget - forced_cost
