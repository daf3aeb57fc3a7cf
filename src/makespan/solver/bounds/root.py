"""The registry of the lower bounds that need no search.

A bound is skipped for data with a primitive that it does not name. None here names `speeds`, which
change what a load means, or `contiguous`, under which the jobs are not sorted. Each of those has a
bound of its own.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.bounds import (
    cardinality,
    conflicts,
    initial_loads,
    machine_sets,
    moves,
    residues,
    resources,
    setups,
    simple,
)


class Bound(NamedTuple):
    """The declaration of a bound.

    Attributes:
        improve: From the data and the best bound so far to a bound that is no worse.
        supports: The primitives under which it is valid.
        uses: The primitives of which the data must have one, if the bound is about any.
    """

    improve: Callable[[ProblemData, int], int]
    supports: Support
    uses: tuple[str, ...] = ()

    def applies_to(self, data: ProblemData) -> bool:
        """Whether it is valid for the data, and has something to work on."""
        if self.uses and data.primitives.isdisjoint(self.uses):
            return False
        return self.supports.covers(data)


# These cost about a sort, and come before the first solution.
FIRST_BOUNDS = (
    Bound(initial_loads.initial_load_bound, initial_loads.SUPPORT, uses=("initial",)),
    Bound(cardinality.cardinality_bound, cardinality.SUPPORT, uses=("cardinality",)),
    Bound(setups.setup_bound, setups.SUPPORT, uses=("setups",)),
    Bound(moves.move_budget_bound, moves.SUPPORT, uses=("moves",)),
)
# These are dearer, and wait for a descent to leave a gap.
LATER_BOUNDS = (
    Bound(machine_sets.machine_set_bound, machine_sets.SUPPORT, uses=("eligible", "resources")),
    Bound(resources.resource_bound, resources.SUPPORT, uses=("resources",)),
    Bound(conflicts.conflict_bound, conflicts.SUPPORT, uses=("conflicts",)),
    Bound(residues.residue_bound, residues.SUPPORT),
)


def root_bound(data: ProblemData) -> int:
    """The best of the simple bound and the first bounds, or 0 if none is valid. O(n log n)."""
    if not data.primitives:
        return simple.simple_bound(data)
    bound = simple.simple_bound(data) if simple.SUPPORT.covers(data) else 0
    return improved_bound(data, bound, FIRST_BOUNDS)


def improved_bound(data: ProblemData, bound: int, bounds: Iterable[Bound] = LATER_BOUNDS) -> int:
    """The best of `bound` and those of the `bounds` that apply to the data."""
    for candidate in bounds:
        if candidate.applies_to(data):
            bound = candidate.improve(data, bound)
    return bound
