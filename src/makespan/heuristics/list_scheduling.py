"""List scheduling (Graham, 1966): each job in turn goes to the least loaded machine."""

import numpy as np

from makespan import _core
from makespan.model.arrays import Times
from makespan.model.instance import Instance, Plan


def list_schedule(durations: Times, machines: int) -> Plan:
    """Schedule the jobs in the order given, ties to the lowest machine. O(n log m)."""
    machine_of = np.empty(len(durations), np.int32)
    makespan, _ = _core.list_schedule(durations, np.zeros(machines, np.int64), machine_of)
    return Plan(makespan, machine_of)


def in_input_order(instance: Instance) -> Plan:
    """List scheduling in the caller's order: within 2 - 1/m of the optimum."""
    durations = np.empty_like(instance.durations)
    durations[instance.order] = instance.durations
    makespan, machine_of = list_schedule(durations, instance.machines)
    return Plan(makespan, machine_of[instance.order])
