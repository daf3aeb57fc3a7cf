"""Rounds a solution of the configuration LP into a plan."""

from collections.abc import Callable, Generator
from contextlib import closing
from random import Random
from typing import TypeAlias

import numpy as np

from makespan.bounds.configuration import Master, Pattern
from makespan.model.board import Board
from makespan.model.instance import Instance
from makespan.search.context import Context, Search

# Searches briefly for a plan that meets the board's deadline.
Finish: TypeAlias = Callable[[Instance, Board], Search]
# The other searches get a try when this many jobs are left.
_HANDOVERS = (120, 60, 24)


class Dive:
    """Fills machines with the LP's most used patterns, solves it again for the rest, and so on.

    `master` holds a solution for all jobs at `capacity`, which is in steps of the board.
    """

    def __init__(
        self, context: Context, master: Master, capacity: int, random: Random | None
    ) -> None:
        self._context, self._master = context, master
        self._capacity, self._random = capacity, random
        self._machine_of = context.instance.unplaced()
        self._ends = master.supply.cumsum()  # of each size's jobs, in sorted order
        self._empty = context.instance.machines

    def run(self, finish: Finish) -> Search:
        master, deadline = self._master, self._capacity * self._context.board.step
        handovers = [jobs for jobs in _HANDOVERS if jobs < master.supply.sum()]
        while self._context.is_open(deadline):
            self._round()
            left = int(master.supply.sum())
            going = left > _HANDOVERS[-1] and self._empty > 1
            going = going and (yield from master.suffices(self._capacity, self._empty))
            if not going or left <= handovers[0]:
                handovers = [jobs for jobs in handovers if jobs < left]
                if (yield from self._finish(finish, deadline)) or not going:
                    return

    def _round(self) -> None:
        """Take every whole pattern, and the likeliest fractions on a twelfth of the machines."""
        usage, supply, random = self._master.usage(), self._master.supply, self._random
        if random is not None:
            usage.sort(key=lambda used: -used[0] * random.uniform(0.6, 1))
        before = self._empty
        for amount, pattern in usage:
            whole = int(amount + 1e-6)
            at_hand = min(int(supply[size]) // jobs for size, jobs in pattern)
            likely = amount > 0.5 and at_hand > 0 and before - self._empty < before // 12
            times = min(max(1, min(whole, at_hand)), self._empty - 1)
            if times and (whole or likely or self._empty == before):
                self._fill(pattern, times)

    def _fill(self, pattern: Pattern, times: int) -> None:
        """Put the pattern on that many machines, with shorter jobs for any that have run out."""
        supply = self._master.supply
        machines = np.arange(self._empty - times, self._empty)
        for size, places in pattern:
            while places and size < len(supply):
                jobs = min(places, int(supply[size]) // times)
                if jobs:
                    first = self._ends[size] - supply[size]
                    self._machine_of[first : first + jobs * times] = machines.repeat(jobs)
                    self._master.remove(size, jobs * times)
                size, places = size + 1, places - jobs
        self._empty -= times

    def _finish(self, finish: Finish, deadline: int) -> Generator[int, None, bool]:
        """Offer the best plan for the jobs that are left. Returns whether that settles the dive."""
        instance = self._context.instance
        waiting, board = np.flatnonzero(self._machine_of < 0), Board(deadline=deadline)
        with closing(finish(Instance(instance.durations[waiting], self._empty), board)) as steps:
            yield from steps
        machine_of = self._machine_of.copy()
        machine_of[waiting] = board.plan.machine_of
        self._context.board.offer(instance.plan(machine_of))
        return board.settled
