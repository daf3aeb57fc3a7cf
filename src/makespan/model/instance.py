"""The problem as the algorithms see it: integer durations, longest first."""

from typing import NamedTuple

import numpy as np

from makespan import _core
from makespan.model.arrays import Indices, Times


class Plan(NamedTuple):
    """A machine for each job of an `Instance`, in its sorted order."""

    makespan: int
    machine_of: Indices


class Instance:
    """Jobs sorted by non-increasing duration, ties in input order.

    `durations[j]` belongs to job `order[j]` of the input. Their total must fit in an int64.
    """

    __slots__ = ("durations", "jobs", "machines", "order", "total")

    def __init__(self, ticks: Times, machines: int) -> None:
        total = _core.checked_total(ticks)
        if total is None:
            raise OverflowError("durations must be non-negative, with a total that fits an int64")
        self.total = total
        self.durations, self.order = sort_descending(ticks)
        self.jobs = len(ticks)
        self.machines = machines

    @property
    def longest(self) -> int:
        return int(self.durations[0]) if self.jobs else 0

    def blank(self) -> Indices:
        """Room for a machine for each job."""
        return np.empty(self.jobs, np.int32)

    def in_input_order(self, machine_of: Indices) -> Indices:
        assignment = np.full(self.jobs, -1, np.int32)
        _core.scatter(machine_of, self.order, assignment)
        return assignment


def sort_descending(values: Times) -> tuple[Times, Indices]:
    """A stable sort of non-negative values, largest first: the values, and where each came from."""
    keys = np.empty(len(values), np.uint64)
    order = np.empty(len(values), np.int32)
    packed = _core.SortKeys(values, keys)
    keys.sort()
    for first, last in packed.refine():
        keys[first:last].sort()
    packed.unpack(order)
    return keys.view(np.int64), order


def best_of(*plans: Plan) -> Plan:
    """The plan with the least makespan; the first of them on a tie."""
    return min(plans, key=lambda plan: plan.makespan)
