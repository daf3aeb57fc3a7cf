"""LPT-REV (Della Croce and Scatamacchia, section 3.2)."""

import numpy as np

from makespan.heuristics.lpt import lpt_after, lpt_with_critical_job
from makespan.model.instance import Instance, Plan, best_of


def lpt_rev(instance: Instance) -> Plan:
    """LPT, then twice more with its critical job, alone or among its neighbours, placed first.

    Within 4/3 - 1/(3(m-1)) of the optimum, and 9/8 on two machines. O(n log m).
    """
    plan, j = lpt_with_critical_job(instance)
    if plan.makespan == instance.longest:
        return plan
    k = int(np.count_nonzero(plan.machine_of[: j + 1] == plan.machine_of[j]))
    plan = best_of(plan, lpt_after(instance, range(j, j + 1)))
    return best_of(plan, lpt_after(instance, range(j - k + 1, j + 1)))
