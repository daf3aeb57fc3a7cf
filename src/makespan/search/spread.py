"""Gives idle machines a job."""

import numpy as np

from makespan import _core
from makespan.model.arrays import Indices, Times
from makespan.model.instance import Instance, Plan


def spread(instance: Instance, plan: Plan, pinned_counts: Indices | None = None) -> Plan:
    """Give a job to as many machines as can have one, without raising the makespan."""
    m, limits = instance.machines, instance.limits
    if _core.count_range(plan.machine_of, m)[0] > 0:
        return plan
    held = np.zeros(m, np.bool_) if pinned_counts is None else pinned_counts > 0
    occupied = held.copy()
    occupied[plan.machine_of] = True
    if occupied.all():
        return plan
    # No machine has a minimum, or none would be empty.
    machine_of, empty = plan.machine_of.copy(), np.flatnonzero(~occupied)
    if limits is not None and limits.initial[empty].any():
        rooms = plan.makespan - limits.initial
        _claim(machine_of, _reserved(instance.durations, rooms, np.flatnonzero(~held).tolist()), m)
    else:
        # Any job fits. Each machine keeps its longest, and the shortest of the others move.
        movable = np.ones(instance.jobs, np.bool_)
        used, first = np.unique(machine_of, return_index=True)
        movable[first[~held[used]]] = False
        jobs = np.flatnonzero(movable)[::-1][: len(empty)]
        machine_of[jobs] = empty[: len(jobs)]
    return instance.plan(machine_of)


def _reserved(durations: Times, rooms: Times, machines: list[int]) -> dict[int, int]:
    """A job of its own for as many machines as can be: the shortest for the tightest."""
    room_of, job, reserved = rooms.tolist(), len(durations) - 1, {}
    for machine in sorted(machines, key=room_of.__getitem__):
        if job >= 0 and durations[job] <= room_of[machine]:
            reserved[machine], job = job, job - 1
    return reserved


def _claim(machine_of: Indices, reserved: dict[int, int], machines: int) -> None:
    """An empty machine takes the job reserved for it, which may leave another to do the same."""
    counts = np.bincount(machine_of, minlength=machines).tolist()
    for machine in reserved:
        while counts[machine] == 0 and machine in reserved:
            job, counts[machine] = reserved[machine], 1
            machine_of[job], machine = machine, int(machine_of[job])
            counts[machine] -= 1
