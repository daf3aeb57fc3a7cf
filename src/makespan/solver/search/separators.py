"""The best split of jobs, in their given order, into one run for each machine.

Separator k is the first job of machine k, and the last separator is the number of jobs. The search
is a bisection on the makespan. Each trial moves separators to the right only where a limit forces
it, so it ends at a split or proves that there is none (`cpp/search/separators.hpp`). So this
subsolver is the only one that a contiguous problem needs.
"""

import sys
from collections.abc import Generator

import numpy as np

from makespan._core import Outcome, place_separators
from makespan.model.arrays import Indices, Times
from makespan.model.problem_data import ProblemData
from makespan.model.rounding import divide_up
from makespan.model.solution import Solution
from makespan.model.support import Support
from makespan.solver.search.scheduler import Steps
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import Separators, Slices

_SUPPORT = Support("the contiguous split", {"contiguous", "initial", "cardinality", "resources"})


class Runs:
    """Looks for ever better splits. Each trial must be stricter than all that have succeeded.

    Attributes:
        best: The separators of the best split so far.
        min_jobs: A least number of jobs for every machine, beside the data's own limits.
        prefixes: The running totals of the durations, and below them those of each resource.
    """

    def __init__(self, data: ProblemData) -> None:
        _SUPPORT.require(data)
        self.best: Indices | None = None
        self.min_jobs = 0
        rows = [data.durations]
        if data.resources is not None:
            rows.extend(data.resources.uses.T)
        self.prefixes = np.zeros((len(rows), data.jobs + 1), np.int64)
        for row, prefix in zip(rows, self.prefixes, strict=True):
            row.cumsum(out=prefix[1:])
        self._data = data
        self._initial = data.initial_loads()
        # Stricter limits only move the leftmost separators right, so the last are the next start.
        self._leftmost: Indices = np.zeros(data.machines + 1, np.int32)
        self._leftmost[-1] = data.jobs
        self._unreported_work = 0

    def loads(self) -> Times:
        """The loads of the best split."""
        work_before: Times = self.prefixes[0][self.best]
        return self._initial + (work_before[1:] - work_before[:-1])

    def makespan(self) -> int:
        """The largest of them."""
        return int(self.loads().max())

    def improve(
        self, least: int, most: int, slices: int = sys.maxsize
    ) -> Generator[int, None, bool]:
        """Look for a split with every load from `least` to `most`, and keep it as the best.

        Returns whether one was found. Unless the `slices` run out, False proves that there is none.
        """
        data = self._data.kernel_data()
        prefixes = self.prefixes.ravel()
        separators = self._leftmost.copy()
        trial_work = Separators.MACHINE_WORK * len(separators)
        slice_work = Slices.LONGEST + 2 * trial_work
        for _ in range(slices):
            if self._unreported_work > Slices.LONGEST:
                yield self._unreported_work
                self._unreported_work = 0
            outcome = place_separators(
                data, prefixes, least, most, self.min_jobs, separators, slice_work
            )
            if outcome is Outcome.RUNNING:
                self._unreported_work += slice_work
                continue
            self._unreported_work += trial_work
            if outcome is Outcome.FOUND:
                self.best = separators
                self._leftmost = separators
            return outcome is Outcome.FOUND
        return False


def assignment_of(separators: Indices) -> Indices:
    """The machine of each job."""
    run_lengths = np.diff(separators)
    return np.arange(len(run_lengths), dtype=np.int32).repeat(run_lengths)


def split_in_order(data: ProblemData, state: SearchState) -> Steps:
    """Decide the state's deadline, or else find the least makespan, whatever gap is allowed."""
    runs = Runs(data)
    initial = data.initial_loads()
    longest = int(data.durations.max(initial=0))
    mean = divide_up(data.total_with_initial, data.machines)
    longest_end = int(initial.min()) + longest
    state.raise_bound(max(mean, longest_end, int(initial.max())))
    try:
        if state.deadline is None:
            yield from _minimise(data, state, runs, longest)
        else:
            fits = yield from runs.improve(0, state.deadline)
            if not fits:
                state.raise_bound(state.deadline + 1)
    finally:
        # Only the last solution is spelt out job by job.
        if runs.best is not None:
            state.offer(Solution(runs.makespan(), assignment_of(runs.best)))


def _minimise(data: ProblemData, state: SearchState, runs: Runs, longest: int) -> Steps:
    # Runs of equal length keep any limits on the count that can be kept, but maybe no resource.
    equal_runs = _equal_runs(data)
    if data.resources is None:
        runs.best = equal_runs
    elif not (yield from runs.improve(0, data.horizon)):
        state.refute()
        return

    stride = max(1, longest)  # the optimum is seldom more than one job above the bound
    while state.lower < (makespan := runs.makespan()):
        capacity = min((state.lower + makespan) // 2, state.lower + stride)
        fits = yield from runs.improve(0, capacity)
        if not fits:
            state.raise_bound(capacity + 1)
            stride *= 2

    if data.jobs < data.machines and data.initial is None and data.resources is None:
        runs.best = equal_runs  # which gives each job a machine of its own
    else:
        yield from _even_out(runs, makespan, data.total_with_initial // data.machines)


def _equal_runs(data: ProblemData) -> Indices:
    """The separators of runs whose lengths differ by at most one, the longer runs first."""
    length, longer_runs = divmod(data.jobs, data.machines)
    runs_before = np.arange(data.machines + 1, dtype=np.int32)
    separators: Indices = runs_before * length + runs_before.clip(0, longer_runs)
    return separators


def _even_out(runs: Runs, makespan: int, ceiling: int) -> Steps:
    """Within the makespan, give every machine a job if that can be, and raise the least load."""
    runs.min_jobs = 1
    if not (yield from runs.improve(0, makespan)):
        runs.min_jobs = 0
    while (least_load := int(runs.loads().min())) < ceiling:
        wanted = (least_load + ceiling + 1) // 2
        fits = yield from runs.improve(wanted, makespan, Separators.PREFERENCE_SLICES)
        if not fits:
            ceiling = wanted - 1
