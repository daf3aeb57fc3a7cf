"""The largest differencing method (Karmarkar and Karp, 1982)."""

import makespan._core as _core
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.model.support import PLAIN_ONLY


def ldm(data: ProblemData) -> Solution:
    """Merge the two most uneven partial plans so that they cancel, until one plan is left.

    Within 4/3 - 1/(3m) of the optimum. Ties go to the plan or machine with the earliest job.
    """
    PLAIN_ONLY.require(data)
    machine_of = data.blank()
    makespan = _core.largest_differencing(data.durations, data.machines, machine_of)
    return Solution(makespan, machine_of)
