"""SLACK (Della Croce and Scatamacchia, section 4)."""

import numpy as np

from makespan.model.problem_data import ProblemData, longest_first
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY
from makespan.solver.heuristics.list_scheduling import list_schedule


def slack(data: ProblemData) -> Solution:
    """List scheduling on tuples of m sorted jobs, the most uneven tuple first. O(n log n).

    A tuple's slack is its longest job less its shortest. Uneven tuples come while there is still
    time to level the machines after them.
    """
    PLAIN_ONLY.require(data)
    machines = data.machines
    if data.jobs <= machines:
        return list_schedule(data.durations, machines)
    # Jobs of no length fill the last tuple up.
    padding = np.zeros(-data.jobs % machines, np.int64)
    tuples = np.concatenate((data.durations, padding)).reshape(-1, machines)
    slacks = tuples[:, 0] - tuples[:, -1]
    _, by_slack = longest_first(slacks)
    makespan, machine_of = list_schedule(tuples.take(by_slack, axis=0).ravel(), machines)

    in_sorted_order = np.empty(tuples.shape, np.int32)
    in_sorted_order[by_slack] = machine_of.reshape(-1, machines)
    return Solution(makespan, in_sorted_order.ravel()[: data.jobs])
