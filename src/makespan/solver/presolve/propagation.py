"""Takes the machine of a pinned job away from the other jobs of its conflict groups.

They could not go there in any solution. Once eligibility says so, the pinned job need not be in the
group any longer, and can be fixed. A job that is left with one machine is pinned in its turn.
"""

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.primitives import Pairs, distinct, pair_keys, pairs_of
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.presolve.pins import only_machines

_SUPPORT = Support(
    "propagating pins",
    {"initial", "cardinality", "resources", "eligible", "conflicts", "setups", "moves", "speeds"},
)

# With more machines, few jobs would end up pinned, and the lists of machines would grow long.
_MOST_MACHINES = 8
_MOST_ROUNDS = 8  # each is a pass over all jobs; longer chains are left to the search


def propagate_pins(data: ProblemData) -> ProblemData:
    """Data with the same solutions. A contradiction is left in it, for the search to explain."""
    _SUPPORT.require(data)
    if data.machines > _MOST_MACHINES:
        return data
    for _ in range(_MOST_ROUNDS):
        narrowed = _after_one_round(data)
        if narrowed is None:
            break
        data = narrowed
    return data


def _after_one_round(data: ProblemData) -> ProblemData | None:
    """The data with the pinned jobs' machines taken away from the rest of their groups.

    It is None if there is nothing to propagate, or if that would show a contradiction.
    """
    if data.eligible is None or data.conflicts is None:
        return None
    jobs, groups = distinct(data.conflicts)
    pins = only_machines(data)[jobs]
    is_pinned = pins >= 0
    if not is_pinned.any():
        return None
    is_taken = np.zeros((groups.max() + 1, data.machines), bool)
    is_taken[groups[is_pinned], pins[is_pinned]] = True
    two_pins_clash = is_taken.sum() < is_pinned.sum()
    if two_pins_clash:
        return None

    jobs = jobs[~is_pinned]
    groups = groups[~is_pinned]
    is_allowed = np.ones((data.jobs, data.machines), bool)
    is_allowed[data.eligible.jobs] = False
    is_allowed[data.eligible.jobs, data.eligible.others] = True
    members, machines = np.nonzero(is_taken[groups])
    is_allowed[jobs[members], machines] = False
    if not is_allowed.any(axis=1).all():
        return None

    is_allowed[is_allowed.all(axis=1)] = False  # a job that may go anywhere is in no pair
    allowed_jobs, allowed_machines = np.nonzero(is_allowed)
    eligible = Pairs(allowed_jobs.astype(np.int32), allowed_machines.astype(np.int32))
    return data.replace(eligible=eligible, conflicts=_groups_of_several(jobs, groups))


def _groups_of_several(jobs: Indices, groups: Indices) -> Pairs | None:
    """The pairs of the groups that still have two jobs, one group after another."""
    has_company = np.bincount(groups)[groups] > 1
    if not has_company.any():
        return None
    keys = np.sort(pair_keys(groups[has_company], jobs[has_company]))
    groups, jobs = pairs_of(keys)
    return Pairs(jobs, groups)
