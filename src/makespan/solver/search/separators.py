"""The best split of jobs, in their given order, into one run for each machine.

It is a bisection on the makespan. Each trial is decided exactly, as `cpp/search/separators.hpp`
explains, so this subsolver is the only one that a contiguous problem needs.
"""

import sys
from collections.abc import Generator

import numpy as np

from makespan._core import Outcome, place_separators
from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData
from makespan.model.solution import Solution
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Separators, Slices

SUPPORTS = frozenset(("contiguous", "initial", "cardinality", "resources"))


def split_in_order(data: ProblemData, state: SearchState) -> Steps:
    """Decide the state's deadline, or else find the least makespan, whatever gap is allowed."""
    assert data.primitives <= SUPPORTS
    runs, initial = Runs(data), data.initial_loads()
    longest, total = int(data.durations.max(initial=0)), data.total + sum(initial.tolist())
    mean = -(-total // data.machines)
    state.raise_bound(max(mean, longest + int(initial.min()), int(initial.max())))
    try:
        if state.deadline is not None:
            if not (yield from runs.improve(0, state.deadline)):
                state.raise_bound(state.deadline + 1)
            return
        # Runs of equal length keep any cardinality constraint that can be kept.
        ranks = np.arange(data.machines + 1, dtype=np.int32)
        runs.best = even = ranks * (data.jobs // data.machines) + ranks.clip(
            0, data.jobs % data.machines
        )
        if data.resources is not None:
            runs.best = None
            if not (yield from runs.improve(0, data.horizon)):
                state.refute()
                return
        stride = max(1, longest)  # the optimum is seldom more than one job above the bound
        while state.lower < (high := int(runs.loads().max())):
            capacity = min((state.lower + high) // 2, state.lower + stride)
            if not (yield from runs.improve(0, capacity)):
                state.raise_bound(capacity + 1)
                stride *= 2
        if data.jobs < data.machines and data.initial is None and data.resources is None:
            runs.best = even
        else:
            yield from _even_out(runs, high, total // data.machines)
    finally:
        # Only the last solution is spelt out job by job.
        if runs.best is not None:
            machine_of = np.repeat(np.arange(data.machines, dtype=np.int32), np.diff(runs.best))
            state.offer(Solution(int(runs.loads().max()), machine_of))


def _even_out(runs: "Runs", makespan: int, ceiling: int) -> Steps:
    """Within the makespan, give every machine a job if that can be, and raise the least load."""
    runs.min_jobs = 1
    if not (yield from runs.improve(0, makespan)):
        runs.min_jobs = 0
    while (low := int(runs.loads().min())) < ceiling:
        least = (low + ceiling + 1) // 2
        if not (yield from runs.improve(least, makespan, Separators.PREFERENCE_SLICES)):
            ceiling = least - 1


class Runs:
    """The `best` separators so far. Each trial must be stricter than all that have succeeded."""

    def __init__(self, data: ProblemData) -> None:
        self._data, self._initial = data, data.initial_loads()
        rows = [data.durations, *(() if data.resources is None else data.resources.uses.T)]
        self.prefixes = np.zeros((len(rows), data.jobs + 1), np.int64)
        for row, prefix in zip(rows, self.prefixes, strict=True):
            row.cumsum(out=prefix[1:])
        # Stricter limits only move the leftmost separators right, so the last are the next start.
        self._leftmost: Indices = np.zeros(data.machines + 1, np.int32)
        self._leftmost[-1] = data.jobs
        self._unreported = 0
        self.best: Indices | None = None
        self.min_jobs = 0

    def loads(self) -> Times:
        """The loads of the best split."""
        ends: Times = self.prefixes[0][self.best]
        return self._initial + (ends[1:] - ends[:-1])

    def improve(
        self, least: int, most: int, slices: int = sys.maxsize
    ) -> Generator[int, None, bool]:
        """Look for a split with every load from `least` to `most`, and keep it as the best."""
        separators, trial = self._leftmost.copy(), Separators.MACHINE_WORK * len(self._leftmost)
        data, work = self._data.kernel_data(), Slices.LONGEST + 2 * trial
        for _ in range(slices):
            if self._unreported > Slices.LONGEST:
                yield self._unreported
                self._unreported = 0
            outcome = place_separators(
                data, self.prefixes.ravel(), least, most, self.min_jobs, separators, work
            )
            self._unreported += work if outcome is Outcome.RUNNING else trial
            if outcome is Outcome.FOUND:
                self.best = self._leftmost = separators
            if outcome is not Outcome.RUNNING:
                return outcome is Outcome.FOUND
        return False
