"""A bound on the number of like machines from jobs of which no two can share one.

Each job of such a *clique* has a machine of its own. Other jobs can use the time that one of them
leaves only if the two can share a machine. Whatever some set of other jobs, the *guests*, takes
beyond the time that is open to them needs further machines. `cpp/bounds/clique.hpp` chooses the
clique and the guests, and makes that argument in integers.
"""

from makespan._core import CliqueBound, clique_bound
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support

SUPPORT = Support("the clique bound", {"cardinality", "resources", "conflicts", "setups"})

# Every pair of jobs is looked at, which takes a tenth of a second for this many.
MOST_JOBS = 6_000


def machines_by_clique(data: ProblemData, capacity: int) -> CliqueBound:
    """How many machines like the first the jobs need. Each must fit the capacity alone."""
    SUPPORT.require(data)
    return clique_bound(data.kernel_data(), max(1, capacity))
