"""Applies the reductions in turn, and takes a solution back through them."""

from collections.abc import Callable

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.solver.presolve.groups import merge_groups
from makespan.solver.presolve.pins import fix_pins, pins_to_fix
from makespan.solver.presolve.propagation import propagate_pins

# The branch and bound settles fewer jobs sooner than the passes over their arrays would.
_LEAST_JOBS_TO_PROPAGATE = 50


class Presolved:
    """A problem as the search gets it: groups merged, pinned jobs fixed, and the rest sorted.

    Contiguous jobs keep their order, and have neither groups nor pins.

    Attributes:
        fixed_counts: The number of jobs that were fixed on each machine, if any were.
    """

    fixed_counts: Indices | None = None
    _merged_into: Indices | None = None  # for each of the caller's jobs, its merged job
    _pins: Indices | None = None  # for each merged job, the machine that it was fixed on, or -1

    def __init__(self, data: ProblemData, describe: Callable[[int], str]) -> None:
        """`describe` names a job for an `InfeasibleError`."""
        if data.together is not None:
            data, self._merged_into, describe = merge_groups(data, describe)
        if data.eligible is not None:
            if data.jobs >= _LEAST_JOBS_TO_PROPAGATE:
                data = propagate_pins(data)
            pins = pins_to_fix(data)
            if pins.max() >= 0:
                data, self.fixed_counts = fix_pins(data, pins, describe)
                self._pins = pins
        self._describe_merged = describe
        self.data = data if data.contiguous else data.sorted()

    def describe(self, job: int) -> str:
        """How a message refers to a job of `data`."""
        if not self.data.contiguous:
            job = self.data.order.item(job)
        if self._pins is not None:
            free_jobs = np.flatnonzero(self._pins < 0)
            job = free_jobs.item(job)
        return self._describe_merged(job)

    def restored(self, machine_of: Indices) -> Indices:
        """The machine of each original job, from an assignment for `data`."""
        if not self.data.contiguous:
            machine_of = self.data.unsorted(machine_of)
        if self._pins is not None:
            with_pins = self._pins.copy()
            with_pins[self._pins < 0] = machine_of
            machine_of = with_pins
        if self._merged_into is not None:
            machine_of = machine_of[self._merged_into]
        return machine_of

    def reduced(self, assignment: Indices) -> Indices:
        """The inverse of `restored`, for an assignment that keeps the groups and the pins."""
        if self._merged_into is not None:
            merged = np.empty(self._merged_into.max() + 1, np.int32)
            merged[self._merged_into] = assignment
            assignment = merged
        if self._pins is not None:
            assignment = assignment[self._pins < 0]
        if not self.data.contiguous:
            assignment = assignment[self.data.order]
        return assignment.astype(np.int32)
