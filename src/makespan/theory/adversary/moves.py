"""Random changes to an instance that carries its own plan.

Such an instance is a list of jobs, each with a machine, such that no machine passes a capacity.
Every change here keeps that true. What a seed finds depends on the order of the random draws, so
a change to that order changes the results.
"""

import random
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

# These probabilities only mix the kinds of move, so that none is left out for long.
_REORDER = 0.4  # a move changes the jobs' order, where the heuristic depends on it
_UNIT_STEP = 0.6  # a job that is shortened loses just 1
# One draw picks among the other moves. Above both limits, a machine is split anew.
_SHORTEN_BELOW = 0.35
_COPY_MACHINE_BELOW = 0.55


class PlannedJob(NamedTuple):
    """A job, with its machine in the plan that the instance carries."""

    duration: int
    machine: int


class ClimbLimits(NamedTuple):
    """What the instances of one climb keep to.

    Attributes:
        capacity: No machine's load is above it.
        shortest: The least duration that splitting a machine gives.
        most_jobs: The most jobs in an instance.
    """

    capacity: int
    shortest: int
    most_jobs: int


class SeededDraws:
    """Seeded random numbers.

    Attributes:
        fraction: Draws a number from 0 up to 1. It is the only method of `Random` that is promised
            to stay the same in later Pythons, so all else is built on it.
    """

    def __init__(self, seed: int) -> None:
        self.fraction = random.Random(seed).random

    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, each as likely as any other."""
        return low + int(self.fraction() * (high - low + 1))

    def mostly_low(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, more often a small one."""
        return self.between(low, self.between(low, high))

    def mostly_high(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, more often a large one."""
        return max(self.between(low, high), self.between(low, high))

    def index(self, length: int) -> int:
        """An index into a list of this length."""
        return int(self.fraction() * length)


class InstanceMoves:
    """The moves of one climb. `ordered` says that the heuristic may depend on the jobs' order."""

    def __init__(
        self, machines: int, limits: ClimbLimits, ordered: bool, draws: SeededDraws
    ) -> None:
        self._machines = machines
        self._limits = limits
        self._ordered = ordered
        self._draws = draws

    def neighbour(self, jobs: list[PlannedJob]) -> list[PlannedJob]:
        """A new list in which one job has moved or is shorter, or one machine has other jobs."""
        draws = self._draws
        chosen = draws.index(len(jobs))
        machine = jobs[chosen].machine
        kind = draws.fraction()
        if self._ordered and draws.fraction() < _REORDER:
            return self._reordered(jobs, chosen)
        if kind < _SHORTEN_BELOW:
            return self._shortened(jobs, chosen)
        if kind < _COPY_MACHINE_BELOW:
            original = jobs[draws.index(len(jobs))].machine
            durations = [job.duration for job in jobs if job.machine == original]
            return self._refilled(jobs, machine, durations)
        return self._refilled(jobs, machine, self._split_capacity())

    def _reordered(self, jobs: list[PlannedJob], chosen: int) -> list[PlannedJob]:
        changed = jobs.copy()
        job = changed.pop(chosen)
        self._insert_anywhere(changed, job)
        return changed

    def _shortened(self, jobs: list[PlannedJob], chosen: int) -> list[PlannedJob]:
        """One job gets shorter. Another on its machine, if one is drawn, takes up all the room."""
        draws = self._draws
        duration, machine = jobs[chosen]
        on_machine = [index for index, job in enumerate(jobs) if job.machine == machine]
        growing = on_machine[draws.index(len(on_machine))]
        loss = 1
        if draws.fraction() >= _UNIT_STEP:
            loss = draws.mostly_low(1, duration)

        changed = jobs.copy()
        changed[chosen] = PlannedJob(max(1, duration - loss), machine)
        if growing != chosen:
            taken = sum(changed[index].duration for index in on_machine if index != growing)
            changed[growing] = PlannedJob(self._limits.capacity - taken, machine)
        return changed

    def _refilled(
        self, jobs: list[PlannedJob], machine: int, durations: list[int]
    ) -> list[PlannedJob]:
        """The machine's jobs give way to new ones of these durations."""
        changed = [job for job in jobs if job.machine != machine]
        for duration in durations:
            self._insert_anywhere(changed, PlannedJob(duration, machine))
        return changed

    def _split_capacity(self) -> list[int]:
        """Durations that fill one machine: each is the shortest, plus a share of what is left."""
        capacity, shortest, most_jobs = self._limits
        most_that_fit = capacity // shortest
        above_the_mean = most_jobs // self._machines + 2
        count = self._draws.mostly_high(1, min(most_that_fit, above_the_mean))
        spare = capacity - count * shortest
        cuts = sorted(self._draws.between(0, spare) for _ in range(count - 1))
        shares = [end - start for start, end in pairwise([0, *cuts, spare])]
        return [shortest + share for share in shares]

    def _insert_anywhere(self, jobs: list[PlannedJob], job: PlannedJob) -> None:
        place = self._draws.between(0, len(jobs))
        jobs.insert(place, job)


def durations_of(jobs: list[PlannedJob]) -> list[int]:
    """The instance without its plan, as the heuristic gets it."""
    return [job.duration for job in jobs]


def rescaled(jobs: list[PlannedJob], old_capacity: int, new_capacity: int) -> list[PlannedJob]:
    """The instance scaled to another capacity. A job that rounds to nothing is dropped.

    Each job's start and end are rounded, and not its duration, so that no load passes the capacity.
    """

    def rounded(time: int) -> int:
        return (time * new_capacity + old_capacity // 2) // old_capacity

    loads: Counter[int] = Counter()
    scaled = []
    for duration, machine in jobs:
        start = rounded(loads[machine])
        loads[machine] += duration
        end = rounded(loads[machine])
        if start < end:
            scaled.append(PlannedJob(end - start, machine))
    return scaled
