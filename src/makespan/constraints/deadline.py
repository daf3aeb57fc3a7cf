"""Runs `fewest_machines` on a checked workload, in the caller's unit."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from makespan.bounds.simple import simple_bound
from makespan.model.arrays import Times
from makespan.model.effort import Effort
from makespan.model.errors import InfeasibleError, Interrupted, defect, shown
from makespan.model.instance import Instance
from makespan.model.numbers import checked_numbers
from makespan.model.schedule import Packing, Schedule
from makespan.model.workload import Workload
from makespan.search.packing import Packer
from makespan.search.spread import spread


def pack(workload: Workload, deadline: Any, effort: Effort) -> Packing:
    limit, scaled = _exact_value(deadline), workload.scaled
    if len(workload.ticks) == 0:
        zero = scaled.bound(0)
        nothing = np.empty(0, np.int32), np.empty(0, type(zero))
        return Packing(Schedule(*nothing, zero, zero, True, "auto", workload.names), 0)

    if scaled.rounded_from is None:
        capacity = math.floor(limit * (scaled.per_unit or 1))
        _require_fit(workload, workload.ticks, capacity, deadline)
        return _search(workload, workload.ticks, capacity, effort)

    # On a grid, a load meets the deadline if it does as a float. The bound needs a capacity that
    # admits all such loads, so its plan may be a rounding too long; one on durations that are
    # rounded up cannot be.
    latest = float(min(limit, Fraction(np.finfo(float).max)))
    _require_fit(workload, scaled.rounded_from, latest, deadline)
    capacity = math.floor(Fraction(latest) * Fraction(2) ** scaled.exponent)
    packing = _search(workload, workload.ticks, capacity + (capacity >> 50) + 1, effort)
    if packing.schedule.makespan > latest:
        longer = np.minimum(workload.ticks + (scaled.rounded_from > 0), capacity)
        packing = Packing(_search(workload, longer, capacity, effort).schedule, packing.lower_bound)
    if packing.schedule.makespan > latest:
        raise defect(f"a plan of {packing.schedule.makespan} was taken to meet {latest}")
    return packing


def _exact_value(deadline: Any) -> Fraction:
    """A float counts as the decimal that it prints as, like a duration."""
    if type(deadline) is int and deadline > 0:
        return Fraction(deadline)
    checked = checked_numbers([deadline], lambda _: "deadline")
    value = checked[0] if isinstance(checked, list) else checked.item()
    if isinstance(value, float) and not value.is_integer():
        return Fraction(repr(value))
    # No job is outside this range, and a Decimal far outside it is slow to spell out.
    return Fraction(0 if value < Fraction(1, 10**400) else min(value, 10**400))


def _require_fit(workload: Workload, durations: Any, capacity: float, deadline: object) -> None:
    longest = int(durations.argmax())
    if durations[longest].item() > capacity:
        raise InfeasibleError(
            f"{workload.job(longest)} is longer than the deadline, {shown(deadline)}"
        )


def _search(workload: Workload, ticks: Times, capacity: int, effort: Effort) -> Packing:
    instance = Instance(ticks, 1)
    packer = Packer(instance, min(capacity, instance.total))

    def result() -> Packing:
        machines = packer.machines
        chosen = instance.on(machines)
        plan = spread(chosen, chosen.plan(packer.machine_of))
        if plan.makespan > capacity or packer.bound > machines:
            raise defect(f"a packing on {machines} machines failed its check")
        assignment = instance.in_input_order(plan.machine_of)
        if ticks is not workload.ticks:
            chosen = Instance(workload.ticks, machines)
            plan = chosen.plan(assignment[chosen.order])
        schedule = workload.schedule(
            assignment, machines, plan.makespan, simple_bound(chosen), "auto"
        )
        return Packing(schedule, packer.bound)

    try:
        for _ in packer.improve(effort):
            if effort.expired:
                break
        return result()
    except KeyboardInterrupt:
        raise Interrupted(result().schedule) from None
