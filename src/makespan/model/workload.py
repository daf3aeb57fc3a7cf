"""A caller's jobs on their way in, and a checked Schedule on its way out."""

from typing import Any

import numpy as np

from makespan import _core
from makespan.model.arrays import Indices
from makespan.model.errors import shown
from makespan.model.jobs import split_jobs
from makespan.model.numbers import checked_numbers
from makespan.model.scaling import GRID_TOLERANCE, scale
from makespan.model.schedule import Schedule


class Workload:
    """Checked jobs in input order, as integer ticks, with the way back to the caller's unit."""

    __slots__ = ("names", "scaled")

    def __init__(self, jobs: object, names: object = None) -> None:
        durations, self.names = split_jobs(jobs, names)
        self.scaled = scale(checked_numbers(durations, self._label))

    def job(self, index: int) -> str:
        """How a message refers to a job."""
        return f"job {index if self.names is None else shown(self.names[index])}"

    def _label(self, index: int) -> str:
        return f"the duration of {self.job(index)}"

    def schedule(
        self, assignment: Indices, machines: int, claimed: int, bound: int, method: str
    ) -> Schedule:
        """Add the plan up afresh, and refuse to hand it out unless it has the claimed makespan."""
        scaled = self.scaled
        ticks = np.zeros(machines, np.int64)
        _core.add_loads(scaled.ticks, assignment, ticks)
        fullest = ticks.argmax()
        if not bound <= ticks[fullest] == claimed:
            raise RuntimeError(
                f"a defect in makespan: a plan of {ticks[fullest]} ticks was taken for "
                f"{claimed}, with a bound of {bound}; please report it with the input"
            )
        loads: Any
        if scaled.rounded_from is None:
            loads = scaled.exact_values(ticks)
            makespan, lower, optimal = loads.item(fullest), scaled.bound(bound), claimed == bound
        else:
            loads = np.zeros(machines)
            _core.add_float_loads(scaled.rounded_from, assignment, loads)
            makespan = float(loads.max())
            lower = min(scaled.bound(bound), makespan)
            optimal = makespan - lower <= GRID_TOLERANCE * lower
        return Schedule(assignment, loads, makespan, lower, optimal, method, self.names)
