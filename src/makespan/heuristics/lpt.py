"""The Longest Processing Time rule (Graham, 1969), and the paper's LPT(S) (section 3.2)."""

import numpy as np

from makespan import _core
from makespan.heuristics.list_scheduling import list_schedule
from makespan.model.instance import Instance, Plan


def lpt(instance: Instance) -> Plan:
    """List scheduling, longest job first: within 4/3 - 1/(3m) of the optimum. O(n log m)."""
    return list_schedule(instance.durations, instance.machines)


def lpt_with_critical_job(instance: Instance) -> tuple[Plan, int]:
    """LPT's plan, and the first job in it that ends at the makespan: the paper's j'."""
    machine_of = instance.blank()
    loads = np.zeros(instance.machines, np.int64)
    makespan, critical = _core.list_schedule(instance.durations, loads, machine_of)
    return Plan(makespan, machine_of), critical


def lpt_after(instance: Instance, first: range) -> Plan:
    """LPT(S): the consecutive jobs `first` go on machine 0, then LPT places the others."""
    durations, machine_of = instance.durations, instance.blank()
    loads = np.zeros(instance.machines, np.int64)
    machine_of[first.start : first.stop] = 0
    loads[0] = durations[first.start : first.stop].sum()
    for others in (slice(first.start), slice(first.stop, None)):
        _core.list_schedule(durations[others], loads, machine_of[others])
    return Plan(int(loads.max()), machine_of)
