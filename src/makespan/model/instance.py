"""The problem as the algorithms see it: integer durations, longest first."""

import copy
from typing import NamedTuple

import numpy as np

from makespan import _core
from makespan.model.arrays import Indices, Times


class Plan(NamedTuple):
    """A machine for each job of an `Instance`, in its sorted order."""

    makespan: int
    machine_of: Indices


class Limits(NamedTuple):
    """What sets machines apart. Without job limits, all but `initial` are empty."""

    initial: Times  # the load that each machine starts with
    counts: Indices  # how many jobs each one, in sorted order, counts as
    fewest: Indices  # for each machine
    most: Indices

    @staticmethod
    def uncounted(initial: Times) -> "Limits":
        nothing = np.empty(0, np.int32)
        return Limits(initial, nothing, nothing, nothing)

    @property
    def counted(self) -> bool:
        return len(self.most) > 0

    @property
    def loaded(self) -> bool:
        return bool(np.count_nonzero(self.initial))


_NO_LIMITS = Limits.uncounted(np.empty(0, np.int64))


class Instance:
    """Jobs sorted by non-increasing duration, ties in input order.

    `durations[j]` belongs to job `order[j]` of the input. Their total, with any initial loads,
    must fit in an int64.
    """

    __slots__ = ("durations", "jobs", "limits", "machines", "order", "total")

    def __init__(self, ticks: Times, machines: int) -> None:
        total = _core.checked_total(ticks)
        if total is None:
            raise OverflowError("durations must be non-negative, with a total that fits an int64")
        self.total = total
        self.durations, self.order = sort_descending(ticks)
        self.jobs = len(ticks)
        self.machines = machines
        self.limits: Limits | None = None

    @property
    def longest(self) -> int:
        return int(self.durations[0]) if self.jobs else 0

    def on(self, machines: int) -> "Instance":
        """The same jobs, not sorted again, on another number of machines."""
        other = copy.copy(self)
        other.machines = machines
        return other

    def blank(self) -> Indices:
        """Room for a machine for each job."""
        return np.empty(self.jobs, np.int32)

    def unplaced(self) -> Indices:
        machine_of = self.blank()
        machine_of.fill(-1)
        return machine_of

    def shop(self) -> _core.Shop:
        """The instance as the search kernels take it."""
        return _core.Shop(self.durations, self.machines, *(self.limits or _NO_LIMITS))

    def loads(self, machine_of: Indices) -> Times:
        loads = self.limits.initial.copy() if self.limits else np.zeros(self.machines, np.int64)
        _core.add_loads(self.durations, machine_of, loads)
        return loads

    def plan(self, machine_of: Indices) -> Plan:
        return Plan(int(self.loads(machine_of).max()), machine_of)

    def in_input_order(self, machine_of: Indices) -> Indices:
        assignment = self.unplaced()
        _core.scatter(machine_of, self.order, assignment)
        return assignment


def sort_descending(values: Times) -> tuple[Times, Indices]:
    """A stable sort of non-negative values, largest first: the values, and where each came from."""
    keys = np.empty(len(values), np.uint64)
    order = np.empty(len(values), np.int32)
    _core.sort_descending(values, keys, order, np.empty_like(keys))
    return keys.view(np.int64), order


def best_of(*plans: Plan) -> Plan:
    """The plan with the least makespan; the first of them on a tie."""
    return min(plans, key=lambda plan: plan.makespan)
