"""SLACK (Della Croce and Scatamacchia, section 4)."""

import numpy as np

from makespan.model.problem_data import ProblemData, longest_first
from makespan.model.solution import Solution
from makespan.solver.heuristics.list_scheduling import list_schedule


def slack(data: ProblemData) -> Solution:
    """List scheduling on tuples of m sorted jobs, the most uneven tuple first. O(n log n).

    Uneven tuples come while there is still time to level the machines after them.
    """
    n, m = data.jobs, data.machines
    if n <= m:
        return list_schedule(data.durations, m)
    tuples = np.concatenate((data.durations, np.zeros(-n % m, np.int64))).reshape(-1, m)
    _, by_slack = longest_first(tuples[:, 0] - tuples[:, -1])
    tuples = tuples.take(by_slack, axis=0)
    makespan, machine_of = list_schedule(tuples.ravel(), m)
    in_sorted_order = np.empty(tuples.shape, np.int32)
    in_sorted_order[by_slack] = machine_of.reshape(-1, m)
    return Solution(makespan, in_sorted_order.ravel()[:n])
