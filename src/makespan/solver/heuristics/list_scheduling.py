"""List scheduling (Graham, 1966): each job in turn goes to the least loaded machine."""

import numpy as np

import makespan._core as _core
from makespan.model.arrays import Times
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY


def list_schedule(durations: Times, machines: int) -> Solution:
    """Schedule the jobs in the order given, ties to the lowest machine. O(n log m)."""
    machine_of = np.empty(len(durations), np.int32)
    loads = np.zeros(machines, np.int64)
    makespan, _ = _core.list_schedule(durations, loads, machine_of)
    return Solution(makespan, machine_of)


def in_input_order(data: ProblemData) -> Solution:
    """List scheduling in the caller's order: within 2 - 1/m of the optimum.

    The job that ends last starts no later than the mean load of the other jobs.
    """
    PLAIN_ONLY.require(data)
    durations = np.empty_like(data.durations)
    durations[data.order] = data.durations
    makespan, machine_of = list_schedule(durations, data.machines)
    return Solution(makespan, machine_of[data.order])
