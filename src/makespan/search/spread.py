"""Gives idle machines a job."""

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.instance import Instance, Plan


def spread(instance: Instance, plan: Plan, pinned_counts: Indices | None = None) -> Plan:
    """Give as many machines a job as short jobs' moves can, without raising the makespan."""
    m, limits = instance.machines, instance.limits
    held = np.zeros(m, np.bool_) if pinned_counts is None else pinned_counts > 0
    occupied = held.copy()
    occupied[plan.machine_of] = True
    if occupied.all():
        return plan
    # No machine has a minimum, or none would be empty. Each keeps its longest job.
    machine_of = plan.machine_of.copy()
    movable = np.ones(instance.jobs, np.bool_)
    used, first = np.unique(machine_of, return_index=True)
    movable[first[~held[used]]] = False
    empty, jobs = np.flatnonzero(~occupied), np.flatnonzero(movable)[::-1]
    if limits is not None and limits.initial[empty].any():
        # The k-th shortest job needs a machine with room for it; the tightest machines go first.
        empty = empty[np.argsort(-limits.initial[empty], kind="stable")]
        rooms, lengths = (plan.makespan - limits.initial[empty]).tolist(), instance.durations[jobs]
        takers: list[int] = []
        for machine, room in zip(empty.tolist(), rooms, strict=True):
            if len(takers) < len(jobs) and lengths[len(takers)] <= room:
                takers.append(machine)
        empty = np.array(takers, np.intp)
    moves = min(len(empty), len(jobs))
    machine_of[jobs[:moves]] = empty[:moves]
    return instance.plan(machine_of)
