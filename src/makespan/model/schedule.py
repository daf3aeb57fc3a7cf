"""The results that callers get."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from makespan._core import group_jobs
from makespan.model.arrays import Indices
from makespan.model.errors import InputError


class Progress(NamedTuple):
    """The state of a search, `elapsed` seconds after the call began.

    For `fewest_machines`, both `makespan` and `lower_bound` are numbers of machines.
    """

    elapsed: float
    makespan: int | float
    lower_bound: int | float


class PlanInputs(Protocol):
    """The jobs and rules that a schedule carries. `constraints.statement` has the whole of it."""

    def rows(
        self, assignment: Indices, machines: int, names: Sequence[Hashable] | None
    ) -> list[dict[str, Any]]:
        """A dict for each job of a plan."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Schedule:
    """A plan, with a proven bound on how much better any other plan could be.

    Schedules come from `solve` and `load`; the constructor is not public. They are immutable and
    picklable. Each keeps a copy of its jobs and rules, for `save`, `check`, `plot` and `rows`.

    Attributes:
        assignment: The machine (from 0) of each job, in input order. Read-only.
        loads: When each machine finishes: its initial load, jobs and setups, over its speed.
            Read-only.
        makespan: The largest load.
        lower_bound: No plan has a smaller makespan.
        optimal: True only where that is proven. False may mean that a proof was out of reach.
        method: The method asked for.
        moves: The total cost of the jobs that change machine, and 0 without `previous`.
        moved: Those jobs in input order: their names, or else their indices.
        certificate: With `certify`, the evidence for the bound, as a dict that JSON can hold.
    """

    assignment: Indices
    loads: np.ndarray[tuple[int, ...], np.dtype[Any]]
    makespan: int | float
    lower_bound: int | float
    optimal: bool
    method: str
    _names: tuple[Hashable, ...] | None
    moves: int | float = 0
    moved: tuple[Hashable, ...] = ()
    certificate: dict[str, Any] | None = None
    # Pickles give the fields by position, so a new one goes last and has a default.
    _inputs: PlanInputs | None = None

    def __init__(
        self,
        assignment: Indices,
        loads: np.ndarray[tuple[int, ...], np.dtype[Any]],
        makespan: int | float,
        lower_bound: int | float,
        optimal: bool,
        method: str,
        _names: tuple[Hashable, ...] | None,
        moves: int | float = 0,
        moved: tuple[Hashable, ...] = (),
        certificate: dict[str, Any] | None = None,
        _inputs: PlanInputs | None = None,
    ) -> None:
        # A frozen dataclass's own constructor takes twice as long, which shows in a small call.
        attributes = self.__dict__
        attributes["assignment"] = assignment
        attributes["loads"] = loads
        attributes["makespan"] = makespan
        attributes["lower_bound"] = lower_bound
        attributes["optimal"] = optimal
        attributes["method"] = method
        attributes["_names"] = _names
        attributes["moves"] = moves
        attributes["moved"] = moved
        attributes["certificate"] = certificate
        attributes["_inputs"] = _inputs
        assignment.setflags(write=False)
        loads.setflags(write=False)

    @property
    def gap(self) -> float:
        """``makespan / lower_bound - 1``, and 0 where both are 0."""
        excess = self.makespan - self.lower_bound
        return excess / self.lower_bound if excess else 0.0

    @cached_property
    def parts(self) -> tuple[tuple[Hashable, ...], ...]:
        """Each machine's jobs in input order: their names, or else their indices."""
        return group_jobs(self.assignment, len(self.loads), self._names)

    def rows(self) -> list[dict[str, Any]]:
        """A dict for each job, as under "jobs" in a saved plan. Machines count from 1 here.

        The keys are "name", "duration", "machine", "start", "end", and those that rules add. A job
        without a name has its index. ``pandas.DataFrame(plan.rows())`` makes a table of them.
        """
        return carried_inputs(self).rows(self.assignment, len(self.loads), self._names)

    def __reduce__(self) -> tuple[type["Schedule"], tuple[object, ...]]:
        values = tuple(getattr(self, field.name) for field in fields(self))
        return Schedule, values

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return (
            self._results() == other._results()
            and np.array_equal(self.assignment, other.assignment)
            and np.array_equal(self.loads, other.loads)
        )

    def _results(self) -> tuple[object, ...]:
        """What is compared beside the arrays. Two calls may reach one plan under other rules."""
        figures = self.makespan, self.lower_bound, self.optimal, self.moves
        return figures, self.method, self._names, self.moved, self.certificate

    def __hash__(self) -> int:
        return hash((self.makespan, self.method, self.assignment.tobytes()))

    def __repr__(self) -> str:
        return (
            f"Schedule(jobs={len(self.assignment)}, machines={len(self.loads)}, "
            f"makespan={self.makespan}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, method={self.method!r})"
        )


def carried_inputs(schedule: Schedule) -> PlanInputs:
    """The jobs and rules of a schedule, which those of earlier releases did not keep."""
    if schedule._inputs is None:
        raise InputError(
            "this plan was pickled by an earlier release, so it does not carry its jobs and "
            "rules; solve again, with it as `previous` to keep its jobs in place"
        )
    return schedule._inputs


@dataclass(frozen=True, repr=False)
class Packing:
    """A plan that meets a deadline, with a proven bound on the machines that any such plan needs.

    Packings come from `fewest_machines` and `load`; the constructor is not public.

    Attributes:
        schedule: The plan. Its own bound and `optimal` speak of its makespan on its machines.
        lower_bound: No plan meets the deadline on fewer machines.
    """

    schedule: Schedule
    lower_bound: int

    @property
    def machines(self) -> int:
        """How many machines the plan uses."""
        return len(self.schedule.loads)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """With `certify`, the evidence for this bound and for that of the schedule."""
        return self.schedule.certificate

    @property
    def optimal(self) -> bool:
        """True only where it is proven that fewer machines cannot meet the deadline."""
        return self.machines == self.lower_bound

    def rows(self) -> list[dict[str, Any]]:
        """The rows of its schedule."""
        return self.schedule.rows()

    def __repr__(self) -> str:
        return (
            f"Packing(machines={self.machines}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal})"
        )
