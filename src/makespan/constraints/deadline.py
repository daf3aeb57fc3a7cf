"""Runs `fewest_machines` on a checked workload, in the caller's unit."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from makespan.bounds.simple import simple_bound
from makespan.model.arrays import Floats, Times
from makespan.model.effort import Effort
from makespan.model.errors import InfeasibleError, Interrupted, defect, shown
from makespan.model.instance import Instance
from makespan.model.numbers import checked_numbers
from makespan.model.schedule import Packing, Schedule
from makespan.model.workload import Workload
from makespan.search.packing import Packer
from makespan.search.spread import spread

_LARGEST_FLOAT = 1.795e308  # above any total that is accepted


def pack(workload: Workload, deadline: Any, effort: Effort) -> Packing:
    limit, scaled = _checked(deadline), workload.scaled
    if len(workload.ticks) == 0:
        zero = scaled.bound(0)
        nothing = np.empty(0, np.int32), np.empty(0, type(zero))
        return Packing(Schedule(*nothing, zero, zero, True, "auto", workload.names), 0)
    if scaled.rounded_from is not None:
        latest = float(min(limit, _LARGEST_FLOAT))
        _require_fit(workload, scaled.rounded_from, latest, deadline)
        return _pack_on_grid(workload, scaled.rounded_from, latest, effort)
    if isinstance(limit, float) and scaled.per_unit is not None:
        capacity = _ticks_within(limit, Fraction(scaled.per_unit))
    else:
        capacity = math.floor(limit * (scaled.per_unit or 1))
    _require_fit(workload, workload.ticks, capacity, deadline)
    return _search(workload, workload.ticks, capacity, effort)


def _pack_on_grid(workload: Workload, durations: Floats, latest: float, effort: Effort) -> Packing:
    """The bound needs a capacity that admits every load that is on time as a float.

    Its plan may then be a rounding late. One on durations that are rounded up can be so only by the
    error of adding floats, and the last capacity leaves room for that too.
    """
    exponent = workload.scaled.exponent
    per_unit = Fraction(2) ** exponent
    capacity = _ticks_within(latest, per_unit)
    first = _search(workload, workload.ticks, capacity + (capacity >> 50) + 1, effort)
    if first.schedule.makespan <= latest:
        return first
    with np.errstate(under="ignore"):
        longer = workload.ticks + (np.ldexp(workload.ticks, -exponent) < durations)
    for safer in (capacity, math.floor(Fraction(latest) * per_unit)):
        schedule = _search(workload, np.minimum(longer, safer), safer, effort).schedule
        if schedule.makespan <= latest:
            return Packing(schedule, first.lower_bound)
    raise defect(f"a plan of {schedule.makespan} was taken to meet {latest}")


def _ticks_within(latest: float, per_unit: Fraction) -> int:
    """The largest load that is on time once it is reported as the nearest float."""
    latest = min(latest, _LARGEST_FLOAT)
    ticks = math.floor((Fraction(latest) + Fraction(math.ulp(latest)) / 2) * per_unit)
    return ticks - (float(ticks / per_unit) > latest)


def _checked(deadline: Any) -> float | Fraction:
    if type(deadline) is int and deadline > 0:
        return Fraction(deadline)
    checked = checked_numbers([deadline], lambda _: "deadline")
    value = checked[0] if isinstance(checked, list) else checked.item()
    if isinstance(value, float):
        return value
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
        for _ in effort.within(packer.improve(effort)):
            pass
        return result()
    except KeyboardInterrupt:
        raise Interrupted(result().schedule) from None
