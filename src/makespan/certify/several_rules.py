"""Proofs in one step that see conflicts, setups, resources and the most jobs all at once.

The solver's bounds suggest a clique, or values and prizes, for the checker's ideal machine. Nothing
here has to be right for a bound to be: the checker judges each step.

The *ideal machine* has the most that any machine has of time, of places and of each resource, so
jobs that do not fit on ideal machines do not fit on the real ones. Cliques are explained in
`solver.bounds.cliques`, and values and prizes in `solver.bounds.constrained_configuration`.
"""

from typing import NamedTuple

import numpy as np

from makespan.certify.steps import Proof
from makespan.checker.certificate import Item, ProofCase, Space, fails_by_clique, ideal_machine
from makespan.model.arrays import filled
from makespan.model.loads import add_up
from makespan.model.primitives import Cardinality, Pairs, Resources, Setups
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds import cliques, constrained_configuration
from makespan.solver.bounds.highs import load_highs

_TOTAL_BITS = 60  # amounts are shifted to fit the kernels' integers


class _IdealPacking(NamedTuple):
    """A case as the solver takes it, and the checker's kind of each of its jobs."""

    data: ProblemData
    capacity: int
    kinds: list[int]


def has_such_rules(root: ProofCase) -> bool:
    """Whether these proofs see more of the problem than the plain configuration LP does."""
    stated = root.problem.stated
    return any((stated.apart, stated.setup_costs, stated.resources))


def by_several_rules(root: ProofCase) -> Proof | None:
    """A proof by a clique or by values that the case has no plan, or None if neither is found.

    Arithmetic must have left the case open, so that each job fits a machine.
    """
    jobs = sum(root.demand[kind] for kind in root.job_kinds())
    if not has_such_rules(root) or not 0 < jobs <= cliques.MOST_JOBS:
        return None
    packing = _on_ideal_machines(root)
    return _by_clique(root, packing) or _by_values(root, packing)


def _by_clique(root: ProofCase, packing: _IdealPacking) -> Proof | None:
    found = cliques.machines_by_clique(packing.data, packing.capacity)
    if found.machines <= root.problem.machines:
        return None
    clique = [packing.kinds[job] for job in found.clique]
    guests = [packing.kinds[job] for job in found.guests]
    if not fails_by_clique(root, {"clique": clique, "guests": guests}):
        return None
    return [{"clique": clique, "guests": guests}]


def _by_values(root: ProofCase, packing: _IdealPacking) -> Proof | None:
    data = packing.data
    if data.jobs > constrained_configuration.MOST_JOBS or load_highs() is None:
        return None
    master = constrained_configuration.ConstrainedMaster(data, packing.capacity)
    machines = root.problem.machines
    while master.bound <= machines:
        if not master.could_pass(machines):
            return None
        for _ in master.step():
            root.problem.meter.pause()

    # Items of a kind can swap places, so the best set is worth no more with the mean of their
    # values. All is multiplied by the number of jobs, so that rounding the means loses little.
    scale = data.jobs
    kind_of = np.array(packing.kinds, np.int32)
    totals = add_up(master.values.astype(np.int64), kind_of, len(root.kinds))
    values = []
    for total, demand in zip(totals.tolist(), root.demand, strict=True):
        values.append(scale * total // demand)
    prizes = []
    for setup in np.flatnonzero(master.prizes).tolist():
        kind = next(kind for kind in packing.kinds if setup in root.kinds[kind].setups)
        prizes.append([scale * master.prizes.item(setup), kind])
    if prizes:
        return [{"values": values, "prizes": prizes}]
    return [{"values": values}]


def _on_ideal_machines(root: ProofCase) -> _IdealPacking:
    """The case as a packing on ideal machines, in the kernels' integers.

    Long amounts are rounded down with their limits, so whatever fitted still does.
    """
    kinds = []
    for kind in sorted(root.job_kinds(), key=lambda kind: -root.kinds[kind].time):
        kinds += [kind] * root.demand[kind]
    items = [root.kinds[kind] for kind in kinds]
    ideal = ideal_machine(root)

    times = [item.time for item in items]
    costs = root.problem.setup_costs
    shift = _shift_for(sum(times) + sum(costs) + ideal.time)
    data = ProblemData(np.array([time >> shift for time in times], np.int64), 1)
    counts = np.array([item.places for item in items], np.int32)
    data = data.replace(cardinality=Cardinality(counts, filled(1, 0), filled(1, ideal.places), ""))
    if ideal.resources:
        data = data.replace(resources=_resources(items, ideal))
    if any(item.tags for item in items):
        data = data.replace(conflicts=_memberships([item.tags for item in items]))
    if any(item.setups for item in items):
        jobs, setups = _memberships([item.setups for item in items])
        shifted_costs = np.array([cost >> shift for cost in costs], np.int64)
        data = data.replace(setups=Setups(jobs, setups, shifted_costs))
    return _IdealPacking(data, ideal.time >> shift, kinds)


def _resources(items: list[Item], ideal: Space) -> Resources:
    uses = np.empty((len(items), len(ideal.resources)), np.int64)
    limits = np.empty((1, len(ideal.resources)), np.int64)
    for resource, limit in enumerate(ideal.resources):
        column = [item.resources[resource] for item in items]
        shift = _shift_for(sum(column) + limit)
        uses[:, resource] = [use >> shift for use in column]
        limits[0, resource] = limit >> shift
    return Resources(uses, limits, ("",) * len(ideal.resources))


def _memberships(groups_of_jobs: list[frozenset[int]]) -> Pairs:
    jobs: list[int] = []
    groups: list[int] = []
    for job, own in enumerate(groups_of_jobs):
        jobs += [job] * len(own)
        groups += own
    return Pairs(np.array(jobs, np.int32), np.array(groups, np.int32))


def _shift_for(total: int) -> int:
    return max(0, total.bit_length() - _TOTAL_BITS)
