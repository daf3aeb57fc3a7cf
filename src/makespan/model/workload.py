"""A caller's jobs on their way in, and a checked Schedule on its way out."""

from typing import Any

import numpy as np

from makespan import _core
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InputError, defect, shown
from makespan.model.jobs import as_column, split_jobs
from makespan.model.numbers import Numbers, checked_numbers
from makespan.model.scaling import GRID_TOLERANCE, scale
from makespan.model.schedule import Schedule


class Workload:
    """Checked jobs in input order, as integer ticks, with the way back to the caller's unit.

    Initial loads need the same ticks, so in `scaled` they follow the jobs.
    """

    __slots__ = ("initial", "names", "scaled", "ticks")

    def __init__(self, jobs: object, names: object = None, initial_loads: object = None) -> None:
        durations, self.names = split_jobs(jobs, names)
        numbers = checked_numbers(durations, self._label)
        self.initial: Times | None = None
        if initial_loads is None:
            self.scaled = scale(numbers)
            self.ticks = self.scaled.ticks
        else:
            loads = checked_numbers(as_column(initial_loads, "initial_loads"), _initial_label)
            self.scaled = scale(_joined(numbers, loads))
            self.ticks = self.scaled.ticks[: len(numbers)]
            self.initial = self.scaled.ticks[len(numbers) :]

    @property
    def rounded(self) -> bool:
        return self.scaled.rounded_from is not None

    def job(self, index: int) -> str:
        """How a message refers to a job."""
        return f"job {index if self.names is None else shown(self.names[index])}"

    def _label(self, index: int) -> str:
        return f"the duration of {self.job(index)}"

    def schedule(
        self, assignment: Indices, machines: int, claimed: int, bound: int, method: str
    ) -> Schedule:
        """Add the plan up afresh, and refuse to hand it out unless it has the claimed makespan."""
        scaled, placed = self.scaled, assignment
        if self.initial is not None:
            placed = np.concatenate((assignment, np.arange(machines, dtype=np.int32)))
        ticks = np.zeros(machines, np.int64)
        _core.add_loads(scaled.ticks, placed, ticks)
        fullest = ticks.argmax()
        if not bound <= ticks[fullest] == claimed:
            raise defect(
                f"a plan of {ticks[fullest]} ticks was taken for {claimed}, with a bound of {bound}"
            )
        loads: Any
        if scaled.rounded_from is None:
            loads = scaled.exact_values(ticks)
            makespan, lower, optimal = loads.item(fullest), scaled.bound(bound), claimed == bound
        else:
            loads = np.zeros(machines)
            _core.add_float_loads(scaled.rounded_from, placed, loads)
            makespan = float(loads.max())
            lower = min(scaled.bound(bound), makespan)
            optimal = makespan - lower <= GRID_TOLERANCE * lower
        return Schedule(assignment, loads, makespan, lower, optimal, method, self.names)


def _initial_label(machine: int) -> str:
    return f"initial_loads[{machine}]"


def _joined(jobs: Numbers, loads: Numbers) -> Numbers:
    """Both in one of the three forms, with nothing rounded."""
    if isinstance(jobs, np.ndarray) and isinstance(loads, np.ndarray):
        joined: Any = np.concatenate((jobs, loads))
        if joined.dtype.kind == "i" and _core.checked_total(joined) is None:
            raise InputError("with initial_loads, the total is too large for 64 bits")
        if jobs.dtype == loads.dtype or joined.max(initial=0) < 2**53:
            return joined  # type: ignore[no-any-return]
    return [
        x for part in (jobs, loads) for x in (part if isinstance(part, list) else part.tolist())
    ]
