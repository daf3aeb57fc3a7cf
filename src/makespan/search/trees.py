"""The tree searches, which find a plan within a capacity or prove that there is none."""

import math
from collections.abc import Callable, Generator
from functools import partial

import numpy as np

from makespan import _core
from makespan._core import Outcome
from makespan.search.context import CALL, LONGEST_SLICE, Context, Search

_MOST_COVER_JOBS = 128


def completion(context: Context, capacity: Callable[[], int]) -> Search:
    """Decide one capacity after another. Given time, this alone settles any instance."""
    while True:
        tried = capacity()
        kernel = _core.Completion(context.shop, tried)
        yield context.copying
        yield from context.decide(kernel, tried)


def full_cover(context: Context) -> Search:
    """Exact cover by every pattern there is."""
    yield from _climb(context, _MOST_COVER_JOBS)


def lean_covers(context: Context) -> Search:
    """Exact cover by patterns with about the mean number of jobs, and the mean idle room.

    Those are few, and most instances have an optimal plan of no others. Failure proves nothing.
    """
    instance = context.instance
    mean = -(-int(np.count_nonzero(instance.durations)) // instance.machines)
    choices, patience = [(mean + 1, 3), (mean + 1, 0), (mean + 2, 3)], 40_000_000
    while choices:
        for choice in choices.copy():
            if not (yield from _climb(context, *choice, patience)):
                choices.remove(choice)
        patience *= 3


def _climb(
    context: Context, most_jobs: int, evenness: int = 0, patience: float = math.inf
) -> Generator[int, None, bool]:
    """Try capacities from the bound up, since patterns multiply as the capacity grows.

    Returns whether more patience could help.
    """
    board, complete = context.board, most_jobs >= _MOST_COVER_JOBS and not evenness
    halves, outcome = _core.Halves(context.shop, board.plan.makespan, most_jobs), Outcome.RUNNING
    while outcome is Outcome.RUNNING:
        before = halves.spent()
        outcome = halves.run(LONGEST_SLICE // 4)
        yield halves.spent() - before + CALL
    if outcome is Outcome.TOO_LARGE:
        return False

    floor, reach, patterns, refusals, gave_up = 0, board.step, 0, 0, False
    while not board.settled:
        low, high = board.targets()
        floor = max(floor, low)
        if floor > high:
            break
        capacity = min(floor + reach - board.step, high)
        kernel = _core.Cover(halves, capacity, evenness)
        patient = partial(_is_patient, kernel, patience)
        outcome = yield from context.decide(kernel, capacity, complete, patient)
        if outcome is Outcome.TOO_LARGE:
            refusals += 1
            if capacity == floor or refusals > 8:
                return False
            reach = max(1, (capacity - floor) // board.step // 8) * board.step
        elif capacity < board.plan.makespan:
            gave_up |= outcome is Outcome.RUNNING and context.is_open(capacity)
            scarce = kernel.patterns() < max(context.instance.machines, patterns + patterns // 8)
            floor, patterns = capacity + board.step, kernel.patterns()
            reach *= 16 if scarce else 2
        del kernel, patient  # before the next is built
    return gave_up


def _is_patient(kernel: _core.Cover, patience: float) -> bool:
    return kernel.spent() < patience * (1 + kernel.patterns() // 10_000)
