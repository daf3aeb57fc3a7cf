"""LPT-REV (Della Croce and Scatamacchia, section 3.2)."""

import numpy as np

from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution, best_of
from makespan.solver.heuristics.lpt import lpt_after, lpt_with_critical_job


def lpt_rev(data: ProblemData) -> Solution:
    """LPT, then twice more with its critical job, alone or among its neighbours, placed first.

    Within 4/3 - 1/(3(m-1)) of the optimum, and 9/8 on two machines. O(n log m).
    """
    solution, critical = lpt_with_critical_job(data)
    if solution.makespan == data.longest:
        return solution
    stop = critical + 1
    critical_machine = solution.machine_of[critical]
    jobs_on_it = int(np.count_nonzero(solution.machine_of[:stop] == critical_machine))
    solution = best_of(solution, lpt_after(data, range(critical, stop)))
    # The neighbours are the next longer jobs, which make as many as the critical machine has.
    return best_of(solution, lpt_after(data, range(stop - jobs_on_it, stop)))
