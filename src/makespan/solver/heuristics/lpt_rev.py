"""LPT-REV (Della Croce and Scatamacchia, section 3.2)."""

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution, best_of
from makespan.solver.heuristics.lpt import lpt_after, lpt_with_critical_job


def lpt_rev(data: ProblemData) -> Solution:
    """LPT, then twice more with its critical job, alone or among its neighbours, placed first.

    Within 4/3 - 1/(3(m-1)) of the optimum, and 9/8 on two machines. O(n log m).
    """
    solution, j = lpt_with_critical_job(data)
    if solution.makespan == data.longest:
        return solution
    k = int(np.count_nonzero(solution.machine_of[: j + 1] == solution.machine_of[j]))
    solution = best_of(solution, lpt_after(data, range(j, j + 1)))
    return best_of(solution, lpt_after(data, range(j - k + 1, j + 1)))
