"""Reductions that turn a problem into a simpler one with the same solutions, and the way back."""

from collections.abc import Callable

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.solver.presolve.groups import merge_groups
from makespan.solver.presolve.pins import fix_pins, pins_to_fix


class Presolved:
    """A problem as the search gets it: groups merged, pinned jobs fixed, and the rest sorted.

    Both reductions support every primitive but `contiguous`, under which the data stays as it is.

    Attributes:
        fixed_counts: The number of jobs that were fixed on each machine, if any were.
    """

    fixed_counts: Indices | None = None
    _merged_into: Indices | None = None
    _pins: Indices | None = None

    def __init__(self, data: ProblemData, describe: Callable[[int], str]) -> None:
        """`describe` names a job for an `InfeasibleError`."""
        if data.together is not None:
            data, self._merged_into, describe = merge_groups(data, describe)
        if data.eligible is not None and (pins := pins_to_fix(data)).max() >= 0:
            (data, self.fixed_counts), self._pins = fix_pins(data, pins, describe), pins
        self._describe = describe
        self.data = data if data.contiguous else data.sorted()

    def describe(self, job: int) -> str:
        """How a message refers to a job of `data`."""
        job = job if self.data.contiguous else int(self.data.order[job])
        return self._describe(
            job if self._pins is None else np.flatnonzero(self._pins < 0).item(job)
        )

    def restored(self, machine_of: Indices) -> Indices:
        """The machine of each original job, from an assignment for `data`."""
        if not self.data.contiguous:
            machine_of = self.data.unsorted(machine_of)
        if self._pins is not None:
            free, machine_of = machine_of, self._pins.copy()
            machine_of[self._pins < 0] = free
        return machine_of if self._merged_into is None else machine_of[self._merged_into]

    def reduced(self, assignment: Indices) -> Indices:
        """The inverse of `restored`, where no job was fixed."""
        machine_of = self.data.blank()
        machine_of[self.restored(np.arange(self.data.jobs, dtype=np.int32))] = assignment
        return machine_of
