"""A makespan problem as the bin packings that the configuration LP takes, and the way back."""

from collections.abc import Iterable

import numpy as np

from makespan.model.arrays import Indices, Times
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData
from makespan.solver.bounds.bin_packing import BinPacking, Pattern
from makespan.solver.presolve.dummy_jobs import machines_differ
from makespan.solver.search.state import SearchState
from makespan.solver.search.tuning import ColumnGeneration as Tuning


class PackingView:
    """Equal jobs become one kind, and loads are counted in `unit`s, from the least initial load.

    Every solution within a makespan is a packing at that makespan's capacity. The reverse holds if
    the view `is_exact`. It is not where the machines differ, and each is given the widest limits of
    any, or where counts are dropped or durations rounded down to keep the LP small.
    """

    def __init__(self, data: ProblemData, state: SearchState) -> None:
        self._data, self._state, self.unit = data, state, state.step
        self._base = int(data.initial_loads().min())
        self.is_exact = not machines_differ(data)
        counts: Times = np.zeros(data.jobs, np.int64)
        least = most = 0
        if (limits := data.cardinality) is not None and self._counts_bind(limits):
            if limits.max_jobs.max() <= Tuning.MOST_COUNT:
                counts = limits.counts.astype(np.int64)
                least, most = int(limits.min_jobs.min()), int(limits.max_jobs.max())
            else:
                self.is_exact = False
        # The jobs by kind. They are sorted by duration already.
        self._order = np.lexsort((-counts, -data.durations)) if most else np.arange(data.jobs)
        sizes, counts = data.durations // self.unit, counts[self._order]
        firsts = _firsts(sizes, counts)
        demand, sizes, counts = np.diff(firsts, append=data.jobs), sizes[firsts], counts[firsts]
        while len(sizes) > Tuning.MOST_KINDS:
            self.is_exact, self.unit, sizes = False, 2 * self.unit, sizes // 2
            order = np.lexsort((counts, -sizes))
            firsts = _firsts(sizes := sizes[order], counts := counts[order])
            demand, sizes, counts = (
                np.add.reduceat(demand[order], firsts),
                sizes[firsts],
                counts[firsts],
            )
        kept = (sizes > 0) | (counts > 0)
        self._problem = BinPacking(
            sizes[kept], counts[kept], demand[kept], data.machines, 0, least, most
        )
        self._ends = self._problem.demand.cumsum()

    def at(self, capacity: int) -> BinPacking:
        return self._problem._replace(capacity=capacity)

    def capacity(self, makespan: int) -> int:
        return (makespan - self._base) // self.unit

    def targets(self) -> tuple[int, int]:
        """The least and the largest capacity worth deciding."""
        low, high = self._state.targets()
        return self.capacity(low), self.capacity(high)

    def is_open(self, capacity: int) -> bool:
        return self._state.is_open(self.makespan(capacity))

    def makespan(self, capacity: int) -> int:
        return self._base + capacity * self.unit

    def refute(self, capacity: int) -> None:
        self._state.raise_bound(self.makespan(capacity + 1))

    def assignment(self, packing: Iterable[tuple[int, Pattern]]) -> Indices:
        """Fill the last machines, each pattern on so many. A job that is left over gets -1."""
        machine_of, empty = self._data.unplaced(), self._data.machines
        starts = (self._ends - self._problem.demand).tolist()
        for times, pattern in packing:
            machines, empty = np.arange(empty - times, empty), empty - times
            for kind, jobs in pattern:
                placed = self._order[
                    starts[kind] : min(starts[kind] + jobs * times, self._ends[kind])
                ]
                machine_of[placed] = machines.repeat(jobs)[: len(placed)]
                starts[kind] += len(placed)
        # The jobs of no length or count have no kind.
        machine_of[self._order[self._ends[-1] :]] = self._data.machines - 1
        return machine_of

    def offer(self, machine_of: Indices) -> None:
        if (solution := self._data.feasible(machine_of)) is not None:
            self._state.offer(solution)

    def _counts_bind(self, limits: Cardinality) -> bool:
        """Whether the limits can rule out a set of jobs that fits within the incumbent."""
        room = self._state.upper - self._base
        fitting = int(self._data.durations[::-1].cumsum().searchsorted(room, "right"))
        most = fitting * int(limits.counts.max(initial=0))
        return bool(limits.min_jobs.any() or most > limits.max_jobs.min())


def _firsts(sizes: Times, counts: Times) -> Times:
    """Where each run of equal jobs starts."""
    return np.flatnonzero(np.diff(sizes, prepend=-1) | np.diff(counts, prepend=-1))
