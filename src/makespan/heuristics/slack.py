"""SLACK (Della Croce and Scatamacchia, section 4)."""

import numpy as np

from makespan.heuristics.list_scheduling import list_schedule
from makespan.model.instance import Instance, Plan, sort_descending


def slack(instance: Instance) -> Plan:
    """List scheduling on tuples of m sorted jobs, the most uneven tuple first. O(n log n).

    Uneven tuples come while there is still time to level the machines after them.
    """
    n, m = instance.jobs, instance.machines
    if n <= m:
        return list_schedule(instance.durations, m)
    tuples = np.concatenate((instance.durations, np.zeros(-n % m, np.int64))).reshape(-1, m)
    _, by_slack = sort_descending(tuples[:, 0] - tuples[:, -1])
    tuples = tuples.take(by_slack, axis=0)
    makespan, machine_of = list_schedule(tuples.ravel(), m)
    in_sorted_order = np.empty(tuples.shape, np.int32)
    in_sorted_order[by_slack] = machine_of.reshape(-1, m)
    return Plan(makespan, in_sorted_order.ravel()[:n])
