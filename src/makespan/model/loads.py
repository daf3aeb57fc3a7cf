"""Adds up what each machine gets. The solver, its results and the saved plans all do that here.

A machine works off its initial load, then does its setups, and then runs its jobs in input order.
Its speed divides all of that work. The checker has sums of its own, as it is a second opinion.
"""

from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from makespan._core import add_float_loads, add_loads
from makespan.model.arrays import Indices, Times
from makespan.model.errors import InputError, term
from makespan.model.primitives import Pairs, Setups, distinct
from makespan.model.scaling import Scaled
from makespan.model.speeds import Speeds

# An array of int64, of float64 or of Python's own numbers. NumPy has no type for that choice.
NumberArray: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]


class Stage(Enum):
    """What a machine does before its first job, in this order."""

    INITIAL_LOAD = 1
    SETUPS = 2


class Charge(NamedTuple):
    """A rule's share of the loads: `machines[k]` gets the time at `places[k]` in the workload."""

    stage: Stage
    places: Indices
    machines: Indices


class Timeline(NamedTuple):
    """When each job ends, and when each machine is done with each stage, in the caller's unit."""

    ends: NumberArray
    initial: NumberArray  # when the initial load is done
    set_up: NumberArray  # when the setups are done too, and the first job starts
    loads: NumberArray


def add_up(amounts: NumberArray, machine_of: Indices, machines: int) -> NumberArray:
    """For each machine, the sum of the amounts that it has."""
    totals = np.zeros(machines, amounts.dtype)
    _add(amounts, machine_of, totals)
    return totals


def _add(amounts: NumberArray, machine_of: Indices, totals: NumberArray) -> None:
    kind = totals.dtype.kind
    if kind == "i":
        add_loads(amounts, machine_of, totals)
    elif kind == "f":
        add_float_loads(amounts, machine_of, totals)
    else:
        np.add.at(totals, machine_of, amounts)


def paid_setups(needs: Pairs | Setups, machine_of: Indices) -> tuple[Indices, Indices]:
    """Each setup that is paid, and the machine that pays it. `needs` relates jobs to setups."""
    setups, machines = distinct(Pairs(needs.others, machine_of[needs.jobs]))
    return setups, machines


def tick_loads(
    durations: Times,
    machine_of: Indices,
    machines: int,
    initial: Times | None = None,
    setups: Setups | None = None,
) -> Times:
    """Each machine's load under the solver's primitives."""
    loads = np.zeros(machines, np.int64) if initial is None else initial.copy()
    add_loads(durations, machine_of, loads)
    if setups is not None:
        paid, payers = paid_setups(setups, machine_of)
        add_loads(setups.costs[paid], payers, loads)
    return loads


class Loads:
    """The loads of one plan, from the caller's jobs and from what the rules charge.

    The sums are made on the solver's own scale, so that jobs of 0.1 and 0.2 end at 0.3.

    Attributes:
        ticks: Each machine's work on that scale, which its speed has yet to divide.
    """

    __slots__ = ("_assignment", "_charges", "_machines", "_scaled", "_speeds", "ticks")

    def __init__(
        self,
        scaled: Scaled,
        assignment: Indices,
        machines: int,
        charges: Sequence[Charge] = (),
        speeds: Speeds | None = None,
    ) -> None:
        self._scaled = scaled
        self._assignment = assignment
        self._machines = machines
        self._charges = charges
        self._speeds = speeds
        self.ticks: Times
        if len(scaled.ticks) == len(assignment) and not charges:
            self.ticks = tick_loads(scaled.ticks, assignment, machines)
        else:
            self.ticks = self._work(scaled.ticks)

    @property
    def is_rounded(self) -> bool:
        """Whether the numbers have too many digits for exact sums."""
        return self._scaled.rounded_from is not None

    @property
    def stages(self) -> set[Stage]:
        """The stages that some rule charges for."""
        return {charge.stage for charge in self._charges}

    def latest(self) -> int:
        """The makespan, as the integer that the search knows it by."""
        if self._speeds is None:
            return self.ticks.item(self.ticks.argmax())
        return self._speeds.latest(self.ticks)

    def finishing_times(self) -> NumberArray:
        """When each machine finishes, in the caller's unit."""
        floats = self._scaled.rounded_from
        if self._speeds is None:
            return self._scaled.exact_values(self.ticks) if floats is None else self._work(floats)
        work = self.ticks if floats is None else self._work(floats)
        every_machine = np.arange(self._machines, dtype=np.int32)
        try:
            return self._speeds.times(work, every_machine, self._scaled.per_unit or 1)
        except OverflowError:
            raise InputError(f"with {term('speeds')}, a load is too large for a float") from None

    def timeline(self) -> Timeline:
        """When each job and stage ends, in the order in which each machine does its work."""
        floats = self._scaled.rounded_from
        times = self._scaled.ticks if floats is None else floats
        initial = np.zeros(self._machines, times.dtype)
        self._charge(times, Stage.INITIAL_LOAD, initial)
        set_up = initial.copy()
        self._charge(times, Stage.SETUPS, set_up)
        ends, loads = _running_sums(times, self._assignment, set_up)
        every_machine = np.arange(self._machines, dtype=np.int32)
        return Timeline(
            self._as_times(ends, self._assignment),
            self._as_times(initial, every_machine),
            self._as_times(set_up, every_machine),
            self._as_times(loads, every_machine),
        )

    def _work(self, times: NumberArray) -> NumberArray:
        """`times` has the jobs' durations, followed by the times that the rules charge."""
        jobs = len(self._assignment)
        durations = times if len(times) == jobs else times[:jobs]
        if not self._charges:
            return add_up(durations, self._assignment, self._machines)
        # All goes into one sum, so that a load of floats is rounded only once.
        amounts = [durations]
        machines = [self._assignment]
        for charge in self._charges:
            amounts.append(times[charge.places])
            machines.append(charge.machines)
        return add_up(np.concatenate(amounts), np.concatenate(machines), self._machines)

    def _charge(self, times: NumberArray, stage: Stage, work: NumberArray) -> None:
        for charge in self._charges:
            if charge.stage is stage:
                _add(times[charge.places], charge.machines, work)

    def _rates(self, speeds: Speeds) -> list[Fraction]:
        """At each distinct speed, how much work on our scale is done in one unit of time."""
        per_unit = self._scaled.per_unit or 1
        return [speed * per_unit for speed in speeds.distinct]

    def _as_times(self, work: NumberArray, machine_of: Indices) -> NumberArray:
        """How long each amount of work takes on its machine, in the caller's unit."""
        if not len(work):
            return work
        if self._speeds is None:
            is_in_ticks = self._scaled.rounded_from is None
            return self._scaled.exact_values(work) if is_in_ticks else work
        rates = self._rates(self._speeds)
        kinds = self._speeds.type_of[machine_of]
        numerators = np.array([rate.numerator for rate in rates], object)
        denominators = np.array([rate.denominator for rate in rates], object)
        # Python's own integers divide to the nearest float, and far faster than its fractions.
        with np.errstate(over="ignore"):
            quotients = work.astype(object) * denominators[kinds] / numerators[kinds]
        times = np.asarray(quotients, float)
        if not np.isfinite(times).all():
            raise InputError("at these speeds, a time is too large for a float")
        return times


def _running_sums(
    times: NumberArray, assignment: Indices, free_at: NumberArray
) -> tuple[NumberArray, NumberArray]:
    """When each job ends and when each machine does, if the machines start at `free_at`."""
    machines = len(free_at)
    # NumPy sorts short integers in linear time.
    by_machine = np.argsort(assignment.astype(np.min_scalar_type(machines)), kind="stable")
    counts = np.bincount(assignment, minlength=machines)
    busy = np.flatnonzero(counts)
    stops = counts.cumsum()[busy]
    firsts = stops - counts[busy]

    sums = times[by_machine]
    sums[firsts] += free_at[busy]
    for first, stop in zip(firsts.tolist(), stops.tolist(), strict=True):
        own = sums[first:stop]
        np.add.accumulate(own, out=own)

    ends = np.empty_like(sums)
    ends[by_machine] = sums
    loads = free_at.copy()
    loads[busy] = sums[stops - 1]
    return ends, loads
