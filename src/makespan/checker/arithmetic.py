"""Answers the question of `packing` at any size, for the price of a sort, or says that it cannot.

Each argument takes the instance and each machine's room. It looks at one or two rules, and returns
True only if the jobs cannot fit.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate

import numpy as np

from makespan.checker.arrays import NONE, distinct, running_totals, sums_by
from makespan.checker.fixed_point import INT64_BITS, Array
from makespan.checker.instance import Instance
from makespan.checker.packing import (
    Answer,
    count_range,
    divide_up,
    item_layout,
    representatives,
    rooms_within,
)
from makespan.checker.rules.apart import ApartCheck
from makespan.checker.rules.contiguous import ContiguousCheck
from makespan.checker.rules.eligible import EligibleCheck
from makespan.checker.rules.moves import MaxMovesCheck
from makespan.checker.rules.pinned import PinnedCheck, pins_of
from makespan.checker.rules.resources import resources_of
from makespan.checker.rules.setups import SetupsCheck

_TINY = 1e-300  # keeps a divisor above 0 where a float has rounded it to 0


def fit_by_arithmetic(instance: Instance, capacities: Array) -> Array | Answer:
    """An assignment that may fit the capacities, or what is known without one."""
    rooms = rooms_within(instance, capacities)
    if rooms.min() < 0 or _too_few_machines(instance):
        return Answer.INFEASIBLE
    if instance.find(ContiguousCheck) is not None:
        return _fit_in_order(instance, rooms)
    for argument in (_by_length, _by_resources, _by_eligibility, _by_setups, _by_moves):
        if argument(instance, rooms):
            return Answer.INFEASIBLE
    return Answer.UNKNOWN


def _too_few_machines(instance: Instance) -> bool:
    """A pin, the number of jobs or a group that must be apart needs more machines."""
    pinned = instance.find(PinnedCheck)
    if pinned is not None and pinned.pins.max(initial=NONE) >= instance.machines:
        return True
    if count_range(instance).most * instance.machines < instance.jobs:
        return True
    apart = instance.find(ApartCheck)
    if apart is None:
        return False
    group_sizes = np.bincount(apart.groups.groups)
    return bool(group_sizes.max(initial=0) > instance.machines)


def _by_length(instance: Instance, rooms: Array) -> bool:
    """The jobs are too long in all, or the longest of them are."""
    if rooms.dtype == object and not instance.is_exact:
        # Without the low bits the sums fit in int64. Whatever fitted before still does.
        shift = max(instance.total.bit_length() - INT64_BITS, 0)
        durations = (instance.durations >> shift).astype(np.int64)
        rooms = (rooms >> shift).astype(np.int64)
        instance = replace(instance, durations=durations)
    sizes = item_layout(instance).sizes
    pinned = sizes[: instance.machines]
    free = sizes[instance.machines :]
    return _overflows(free, rooms - pinned)


def _by_resources(instance: Instance, rooms: Array) -> bool:
    """The jobs use too much of a resource in all, or those that use the most do."""
    for resource in resources_of(instance):
        descending = np.sort(resource.uses)[::-1]
        if _overflows(descending, resource.limits()):
            return True
    return False


def _overflows(sizes: Array, rooms: Array) -> bool:
    """Whether the items, or the largest alone, overfill the rooms. `sizes` is in descending order.

    Of the q * m + r largest items (0 < r <= m), the r machines with the most hold at least
    r * (q + 1). Even the smallest so many of those items must fit in the r largest rooms.
    """
    # What a machine takes is a multiple of the sizes' greatest common divisor.
    divisor = np.gcd.reduce(sizes, initial=0)
    if divisor > 1:
        rooms = rooms - rooms % divisor
    totals = running_totals(sizes)
    total = totals[-1]
    if rooms.min() < 0 or total > sum(rooms.tolist()):
        return True

    # These have a value for each number of items from 1 up, which is q * m + r.
    machines = len(rooms)
    q, remainder = np.divmod(np.arange(len(sizes)), machines)
    r = remainder + 1
    elsewhere = q * (machines - r)  # the largest so many may be on the other machines
    needed = totals[1:] - totals[elsewhere]

    largest_rooms = sorted(rooms.tolist(), reverse=True)[: len(sizes)]
    # More than the total is never needed, and might not fit in the array.
    capped = [min(room, total) for room in accumulate(largest_rooms)]
    available = np.array(capped, sizes.dtype)[remainder]
    return bool(np.any(needed > available))


def _by_eligibility(instance: Instance, rooms: Array) -> bool:
    """The jobs that may go to just the same machines are too long for those, or one of them is."""
    eligible = instance.find(EligibleCheck)
    if eligible is None:
        return False
    confined: dict[frozenset[int], list[int]] = defaultdict(list)
    for machines, duration in zip(eligible.allowed, instance.durations.tolist(), strict=True):
        if machines:
            confined[machines].append(duration)

    room_of = rooms.tolist()
    for machines, durations in confined.items():
        their_rooms = [room_of[machine] for machine in machines if machine < len(room_of)]
        if not their_rooms or max(durations) > max(their_rooms):
            return True
        if sum(durations) > sum(their_rooms):
            return True
    return False


def _by_setups(instance: Instance, rooms: Array) -> bool:
    """Each setup is paid at least as often as its jobs would fill the roomiest machine.

    That holds for each setup by itself, so it does not matter if a job needs several.
    """
    setups = instance.find(SetupsCheck)
    if setups is None:
        return False
    needed = setups.needs.groups
    durations = instance.durations[setups.needs.jobs]
    room_after = rooms.max() - setups.costs
    if np.any(durations > room_after[needed]):
        return True

    work = sums_by(needed, durations, len(setups.costs))
    due = int(instance.durations.sum())
    for setup in distinct(needed).tolist():
        room = max(1, int(room_after[setup]))
        payments = max(1, divide_up(int(work[setup]), room))
        due += payments * int(setups.costs[setup])
    return bool(due > sum(rooms.tolist()))


def _by_moves(instance: Instance, rooms: Array) -> bool:
    """Each machine must give up the work that it has too much of, which costs over the budget."""
    max_moves = instance.find(MaxMovesCheck)
    if max_moves is None:
        return False
    jobs = np.flatnonzero((instance.homes != NONE) & (instance.durations > 0))
    homes = instance.homes[jobs]
    sizes = instance.durations[jobs]
    costs = max_moves.costs.uses[jobs]

    # Floats only order the jobs, and the argument is sound in any order.
    relative_costs = costs / costs.max(initial=1)
    relative_sizes = sizes / sizes.max(initial=1)
    prices = relative_costs / (relative_sizes + _TINY)
    order = np.lexsort((prices.astype(float), homes))
    stops = np.bincount(homes, minlength=len(rooms)).cumsum()
    jobs_by_home = np.split(order, stops[:-1])

    least_cost = 0
    for room, own in zip(rooms.tolist(), jobs_by_home, strict=True):
        excess = int(sizes[own].sum()) - room
        if excess > 0:
            least_cost += _least_cost_of_giving_up(excess, sizes[own], costs[own])
    return least_cost > max_moves.budget()


def _least_cost_of_giving_up(excess: int, sizes: Array, costs: Array) -> int:
    """A lower bound on the cost of moving so much work. The jobs that are cheapest come first.

    At any price p for a unit of work, giving up w costs at least p * w, less what each job that is
    cheaper than p saves. The best p is that of the last job to go when the cheapest go first.
    """
    last = sizes.cumsum().searchsorted(excess)
    # p is price / unit. All below is multiplied by the unit, to stay in integers.
    price = int(costs[last])
    unit = int(sizes[last])
    saved = 0
    for cost, size in zip(costs.tolist(), sizes.tolist(), strict=True):
        saved += max(0, price * size - cost * unit)
    return max(0, divide_up(price * excess - saved, unit))


def _fit_in_order(instance: Instance, rooms: Array) -> Array | Answer:
    """Contiguous runs: each machine takes as many jobs as it may, which never hurts the others."""
    most_jobs = count_range(instance).most
    limits = [(running_totals(instance.durations), rooms)]
    for resource in resources_of(instance):
        limits.append((running_totals(resource.uses), resource.limits()))
    cuts = _cuts_between_groups(instance)
    pins = pins_of(instance)
    latest_pin = np.maximum.accumulate(pins)

    assignment = np.empty(instance.jobs, np.intp)
    start = 0
    for machine in range(instance.machines):
        first_pinned_later = int(latest_pin.searchsorted(machine, "right"))
        stop = min(start + most_jobs, first_pinned_later)
        for totals, capacities in limits:
            stop = min(stop, _last_at_most(totals, totals[start] + capacities[machine]))
        stop = int(cuts[_last_at_most(cuts, stop)])
        assignment[start:stop] = machine
        start = stop
        if stop == instance.jobs:
            # Each job is on the earliest machine that it can be on, so none may be past its pin.
            is_late = (pins != NONE) & (assignment > pins)
            return Answer.INFEASIBLE if is_late.any() else assignment
    return Answer.INFEASIBLE


def _cuts_between_groups(instance: Instance) -> Array:
    """The jobs before which a run may end: none from there on is in a group that began earlier."""
    first = np.append(representatives(instance), instance.jobs)
    earliest_from_here = np.minimum.accumulate(first[::-1])[::-1]
    return np.flatnonzero(earliest_from_here == np.arange(instance.jobs + 1))


def _last_at_most(ascending: Array, limit: int) -> int:
    """The index of the last value that is within the limit."""
    return int(ascending.searchsorted(limit, "right")) - 1
