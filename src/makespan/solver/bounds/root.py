"""The lower bounds that need no search, and their registry.

Dropping a constraint can only lower the optimum, so a bound that ignores a primitive is still valid
under it. The exceptions are `speeds`, which change what a load means, and `contiguous`, under which
the jobs are not sorted. Each of those has a bound of its own.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from makespan._core import cardinality_bound, common_divisor
from makespan.model.problem_data import ASSIGNMENT_PRIMITIVES, ProblemData
from makespan.solver.bounds.conflicts import conflict_bound
from makespan.solver.bounds.machine_sets import machine_set_bound
from makespan.solver.bounds.moves import move_budget_bound
from makespan.solver.bounds.residues import residue_bound
from makespan.solver.bounds.resources import resource_bound
from makespan.solver.bounds.setups import setup_bound
from makespan.solver.bounds.simple import simple_bound
from makespan.solver.presolve.dummy_jobs import with_dummy_jobs


class Bound(NamedTuple):
    """The declaration of a bound.

    Attributes:
        improve: From the data and the best bound so far to a bound, which may be a worse one.
        uses: The primitives of which the data must have one, if the bound is about any.
        supports: The primitives under which it is valid.
    """

    improve: Callable[[ProblemData, int], int]
    uses: tuple[str, ...]
    supports: frozenset[str] = ASSIGNMENT_PRIMITIVES


def _initial_load_bound(data: ProblemData, bound: int) -> int:
    """It can only help to let the initial loads move like jobs, or to lower all to the least."""
    initial, relaxed = data.initial_loads(), with_dummy_jobs(data)
    mean = -(-(data.total + sum(initial.tolist())) // data.machines)
    moving = max(mean, int(initial.max())) if relaxed is None else simple_bound(relaxed)
    return max(moving, simple_bound(data) + int(initial.min()))


def _cardinality_bound(data: ProblemData, bound: int) -> int:
    return cardinality_bound(data.kernel_data()) if data.jobs else 0


# These come before the first solution. The dearer ones wait for a descent to leave a gap.
FIRST_BOUNDS = (
    Bound(_initial_load_bound, ("initial",)),
    Bound(_cardinality_bound, ("cardinality",)),
    Bound(setup_bound, ("setups",)),
    Bound(move_budget_bound, ("moves",)),
)
LATER_BOUNDS = (
    Bound(machine_set_bound, ("eligible", "resources")),
    Bound(resource_bound, ("resources",)),
    Bound(conflict_bound, ("conflicts",)),
    Bound(residue_bound, ()),
)


def root_bound(data: ProblemData) -> int:
    """The best of the first bounds. O(n log n)."""
    if not data.primitives:
        return simple_bound(data)
    bound = simple_bound(data) if data.primitives <= ASSIGNMENT_PRIMITIVES else 0
    return improved_bound(data, bound, FIRST_BOUNDS)


def improved_bound(data: ProblemData, bound: int, bounds: Iterable[Bound] = LATER_BOUNDS) -> int:
    """The best of `bound` and those of the `bounds` that apply to the data."""
    for improve, uses, supports in bounds:
        if data.primitives <= supports and not (uses and data.primitives.isdisjoint(uses)):
            bound = max(bound, improve(data, bound))
    return bound


def load_step(data: ProblemData) -> int:
    """A number that divides every load."""
    step = common_divisor(data.durations)
    if step != 1 and data.initial is not None:
        step = common_divisor(np.append(data.initial, step))
    if step != 1 and data.setups is not None:
        step = common_divisor(np.append(data.setups.costs, step))
    return step or 1
