"""Tries to confirm a plan's lower bound: to show that no plan finishes before it."""

import math
from decimal import Decimal
from itertools import accumulate

from makespan.formats.audit.faults import OPTIMAL_WITHIN, Audit

_SEARCH_JOBS = 200
_SEARCH_STEPS = 2_000_000


def confirm_bound(audit: Audit) -> bool | None:
    """True if the bound holds, False if some plan beats it, None if that is too hard to tell."""
    rules = audit.constraints
    scale = _scale({*audit.durations, *audit.initial})
    bound = audit.claimed("lower_bound") * (1 if audit.is_whole else 1 - OPTIMAL_WITHIN)
    capacity = math.ceil(bound * scale) - 1  # a plan that beats the bound has no load above this
    sizes = [int(duration * scale) for duration in audit.durations]
    rooms = [capacity - int(load * scale) for load in audit.initial]
    most = len(sizes) if rules.max_jobs is None else rules.max_jobs
    if rules.equal_counts:
        most = min(most, -(-len(sizes) // max(len(rooms), 1)))
    if min(rooms, default=-1) < 0:
        return True
    fits: bool | None
    if rules.contiguous:
        fits = _fits_in_order(sizes, rooms, most)
    else:
        fits = _fits(_bundles(audit, sizes), rooms, most)
    # Neither test knows the least count that equal_counts sets, so a plan of theirs proves nothing.
    return None if fits is None or (fits and rules.equal_counts) else not fits


def confirm_machines(audit: Audit, deadline: Decimal, least: int) -> bool | None:
    """The same for the claim that fewer than `least` machines cannot meet the deadline."""
    if least <= 1:
        return least <= len(audit.durations)
    scale = _scale(set(audit.durations))
    sizes = sorted((int(duration * scale) for duration in audit.durations), reverse=True)
    room = math.floor(deadline * scale)
    fits = _fits([(size, 1, None) for size in sizes], [room] * (least - 1), len(sizes))
    return None if fits is None else not fits


def _scale(numbers: set[Decimal]) -> int:
    """A factor that makes them all whole."""
    places = max((-int(number.as_tuple().exponent) for number in numbers), default=0)
    return int(10 ** max(places, 0))


def _fits_in_order(sizes: list[int], rooms: list[int], most: int) -> bool:
    job = 0
    for room in rooms:
        last = min(job + most, len(sizes))
        while job < last and sizes[job] <= room:
            room -= sizes[job]
            job += 1
    return job == len(sizes)


Bundle = tuple[int, int, int | None]  # size, number of jobs, pinned machine from 1


def _bundles(audit: Audit, sizes: list[int]) -> list[Bundle]:
    """Each group as one item, and each other job as its own; the largest first."""
    pins = audit.constraints.pins or [None] * len(sizes)
    groups = audit.constraints.groups or [""] * len(sizes)
    bundles = [
        (size, 1, pin) for size, pin, group in zip(sizes, pins, groups, strict=True) if not group
    ]
    for jobs in audit.constraints.together().values():
        pin = next(filter(None, (pins[job] for job in jobs)), None)
        bundles.append((sum(sizes[job] for job in jobs), len(jobs), pin))
    return sorted(bundles, key=lambda bundle: -bundle[0])


def _fits(bundles: list[Bundle], rooms: list[int], most: int) -> bool | None:
    seats = [most] * len(rooms)
    for size, count, pin in bundles:
        if pin:
            rooms[pin - 1] -= size
            seats[pin - 1] -= count
    if min(rooms) < 0:
        return False
    free = [(size, count) for size, count, pin in bundles if not pin]
    sizes = [size for size, _ in free]
    divisor = math.gcd(*sizes) or 1
    rooms = [room - room % divisor for room in rooms]
    if sum(sizes) > sum(rooms) or _crowded(sizes, len(rooms), max(rooms)):
        return False
    return (
        _search(free, list(zip(rooms, seats, strict=True))) if len(free) <= _SEARCH_JOBS else None
    )


def _crowded(sizes: list[int], machines: int, room: int) -> bool:
    """Of the l longest jobs, r = (l - 1) mod m + 1 machines must hold r * ceil(l / m)."""
    sums = [0, *accumulate(sizes)]
    for longest in range(1, len(sizes) + 1):
        rounds, crowded = divmod(longest - 1, machines)
        held = (crowded + 1) * (rounds + 1)
        if sums[longest] - sums[longest - held] > (crowded + 1) * room:
            return True
    return False


def _search(items: list[tuple[int, int]], machines: list[tuple[int, int]]) -> bool | None:
    """Try every way to place the items, for a limited number of steps."""
    left = [*accumulate((size for size, _ in reversed(items)), initial=0)][::-1]
    seen = set()
    stack = [(0, tuple(sorted(machines)))]
    for _ in range(_SEARCH_STEPS // (len(machines) + 2) ** 2):
        if not stack:
            return False
        placed, state = stack.pop()
        if placed == len(items):
            return True
        if sum(room for room, seats in state if seats and room >= items[-1][0]) < left[placed]:
            continue
        size, count = items[placed]
        for index, (room, seats) in enumerate(state):
            if size <= room and count <= seats:
                rest = (*state[:index], (room - size, seats - count), *state[index + 1 :])
                if (child := (placed + 1, tuple(sorted(rest)))) not in seen:
                    seen.add(child)
                    stack.append(child)
    return None
