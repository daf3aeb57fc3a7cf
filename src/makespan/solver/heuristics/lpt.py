"""The Longest Processing Time rule (Graham, 1969), and Della Croce and Scatamacchia's LPT(S)."""

import numpy as np

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY
from makespan.solver.heuristics.list_scheduling import list_schedule


def lpt(data: ProblemData) -> Solution:
    """List scheduling, longest job first: within 4/3 - 1/(3m) of the optimum. O(n log m)."""
    PLAIN_ONLY.require(data)
    return list_schedule(data.durations, data.machines)


def lpt_with_critical_job(data: ProblemData) -> tuple[Solution, int]:
    """LPT's plan, and its critical job: the first that ends at the makespan."""
    PLAIN_ONLY.require(data)
    machine_of = data.blank()
    loads = np.zeros(data.machines, np.int64)
    makespan, critical = _core.list_schedule(data.durations, loads, machine_of)
    return Solution(makespan, machine_of), critical


def lpt_after(data: ProblemData, first: range) -> Solution:
    """LPT(S): the consecutive jobs `first` go on machine 0, then LPT places the others."""
    PLAIN_ONLY.require(data)
    longer = slice(first.start)
    chosen = slice(first.start, first.stop)
    shorter = slice(first.stop, None)

    machine_of = data.blank()
    machine_of[chosen] = 0
    loads = np.zeros(data.machines, np.int64)
    loads[0] = data.durations[chosen].sum()
    for others in (longer, shorter):
        _core.list_schedule(data.durations[others], loads, machine_of[others])
    return Solution(int(loads.max()), machine_of)
