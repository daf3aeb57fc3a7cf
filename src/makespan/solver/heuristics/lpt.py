"""The Longest Processing Time rule (Graham, 1969), and the paper's LPT(S) (section 3.2)."""

import numpy as np

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.heuristics.list_scheduling import list_schedule


def lpt(data: ProblemData) -> Solution:
    """List scheduling, longest job first: within 4/3 - 1/(3m) of the optimum. O(n log m)."""
    return list_schedule(data.durations, data.machines)


def lpt_with_critical_job(data: ProblemData) -> tuple[Solution, int]:
    """LPT's plan, and the first job in it that ends at the makespan: the paper's j'."""
    machine_of = data.blank()
    loads = np.zeros(data.machines, np.int64)
    makespan, critical = _core.list_schedule(data.durations, loads, machine_of)
    return Solution(makespan, machine_of), critical


def lpt_after(data: ProblemData, first: range) -> Solution:
    """LPT(S): the consecutive jobs `first` go on machine 0, then LPT places the others."""
    durations, machine_of = data.durations, data.blank()
    loads = np.zeros(data.machines, np.int64)
    machine_of[first.start : first.stop] = 0
    loads[0] = durations[first.start : first.stop].sum()
    for others in (slice(first.start), slice(first.stop, None)):
        _core.list_schedule(durations[others], loads, machine_of[others])
    return Solution(int(loads.max()), machine_of)
