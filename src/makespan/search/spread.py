"""Gives idle machines a job."""

import numpy as np

from makespan.model.instance import Instance, Plan


def spread(instance: Instance, plan: Plan) -> Plan:
    """Move short jobs that share a machine to empty machines. The makespan cannot rise."""
    occupied = np.zeros(instance.machines, np.bool_)
    occupied[plan.machine_of] = True
    if occupied.all():
        return plan
    machine_of = plan.machine_of.copy()
    movable = np.ones(instance.jobs, np.bool_)
    movable[np.unique(machine_of, return_index=True)[1]] = False
    empty, jobs = np.flatnonzero(~occupied), np.flatnonzero(movable)[::-1]
    moves = min(len(empty), len(jobs))
    machine_of[jobs[:moves]] = empty[:moves]
    loads = np.zeros(instance.machines, np.int64)
    np.add.at(loads, machine_of, instance.durations)
    return Plan(int(loads.max()), machine_of)
