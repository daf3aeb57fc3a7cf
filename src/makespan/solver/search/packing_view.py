"""A makespan problem as the bin packings that the configuration LP takes, and the way back.

Every solution within a makespan is a packing at that makespan's capacity, so a refutation always
holds for the real problem. The reverse holds only if the view is exact. It is not where the
machines differ, and each is given the widest limits of any, or where counts are dropped or
durations rounded down to keep the LP small.
"""

from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Indices, Times
from makespan.model.primitives import Cardinality
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.bounds.bin_packing import BinPacking, PatternPacking
from makespan.solver.presolve.dummy_jobs import machines_differ
from makespan.solver.search.state import SearchState, Targets
from makespan.solver.search.tuning import ColumnGeneration as Tuning

_SUPPORT = Support("the view as a bin packing", {"initial", "cardinality"})


class _JobKinds(NamedTuple):
    """Jobs by kind: there are `demand[k]` jobs that have `sizes[k]` and `counts[k]`."""

    sizes: Times
    counts: Times
    demand: Times

    def merged(self) -> "_JobKinds":
        """These kinds, with each run of equal ones made one."""
        is_new_size = np.diff(self.sizes, prepend=-1) != 0
        is_new_count = np.diff(self.counts, prepend=-1) != 0
        firsts = np.flatnonzero(is_new_size | is_new_count)
        demand = np.add.reduceat(self.demand, firsts)
        return _JobKinds(self.sizes[firsts], self.counts[firsts], demand)

    def halved(self) -> "_JobKinds":
        """These kinds in a unit that is twice as long, with their sizes rounded down."""
        sizes = self.sizes // 2
        order = np.lexsort((self.counts, -sizes))
        return _JobKinds(sizes[order], self.counts[order], self.demand[order]).merged()


class PackingView:
    """Equal jobs become one kind, and loads are counted in `unit`s, from the least initial load."""

    def __init__(self, data: ProblemData, state: SearchState) -> None:
        _SUPPORT.require(data)
        self.unit = state.step
        self.is_exact = not machines_differ(data)
        self._data = data
        self._state = state
        self._base = int(data.initial_loads().min())

        counts: Times = np.zeros(data.jobs, np.int64)
        least_count = 0
        most_count = 0
        self._jobs_by_kind = np.arange(data.jobs)  # they are sorted by duration already
        limits = data.cardinality
        if limits is not None and self._counts_bind(limits):
            if limits.max_jobs.max() <= Tuning.MOST_COUNT:
                least_count = int(limits.min_jobs.min())
                most_count = int(limits.max_jobs.max())
                self._jobs_by_kind = np.lexsort((-limits.counts, -data.durations))
                counts = limits.counts[self._jobs_by_kind].astype(np.int64)
            else:
                self.is_exact = False

        one_each = np.ones(data.jobs, np.int64)
        kinds = _JobKinds(data.durations // self.unit, counts, one_each).merged()
        while len(kinds.sizes) > Tuning.MOST_KINDS:
            kinds = kinds.halved()
            self.unit *= 2
            self.is_exact = False
        takes_room = (kinds.sizes > 0) | (kinds.counts > 0)
        self._problem = BinPacking(
            sizes=kinds.sizes[takes_room],
            counts=kinds.counts[takes_room],
            demand=kinds.demand[takes_room],
            machines=data.machines,
            capacity=0,
            least_count=least_count,
            most_count=most_count,
        )

    def at(self, capacity: int) -> BinPacking:
        """The bin packing with this capacity."""
        return self._problem._replace(capacity=capacity)

    def capacity(self, makespan: int) -> int:
        """The capacity that every solution within the makespan fits."""
        return (makespan - self._base) // self.unit

    def makespan(self, capacity: int) -> int:
        """The least makespan that has this capacity."""
        return self._base + capacity * self.unit

    def targets(self) -> Targets:
        """The least and the largest capacity worth deciding."""
        low, high = self._state.targets()
        return Targets(self.capacity(low), self.capacity(high))

    def is_open(self, capacity: int) -> bool:
        """Whether it is still unknown if the jobs fit the capacity."""
        return self._state.is_open(self.makespan(capacity))

    def refute(self, capacity: int) -> None:
        """Record that they do not."""
        self._state.raise_bound(self.makespan(capacity + 1))

    def assignment(self, packing: PatternPacking) -> Indices:
        """Give the patterns to the last machines, in an exact view. A job left over gets -1."""
        machine_of = self._data.unplaced()
        # The jobs of each kind that are still to be placed, as a range in `_jobs_by_kind`.
        stops = self._problem.demand.cumsum()
        starts = stops - self._problem.demand
        empty_machines = self._data.machines
        for times, pattern in packing:
            machines = np.arange(empty_machines - times, empty_machines)
            empty_machines -= times
            for kind, jobs_each in pattern:
                waiting = self._jobs_by_kind[starts[kind] : stops[kind]]
                placed = waiting[: jobs_each * times]  # the LP may cover more jobs than there are
                machine_of[placed] = machines.repeat(jobs_each)[: len(placed)]
                starts[kind] += len(placed)
        taking_no_room = self._jobs_by_kind[stops[-1] :]
        machine_of[taking_no_room] = self._data.machines - 1
        return machine_of

    def offer(self, machine_of: Indices) -> None:
        """Offer the assignment, if it is feasible."""
        solution = self._data.feasible(machine_of)
        if solution is not None:
            self._state.offer(solution)

    def _counts_bind(self, limits: Cardinality) -> bool:
        """Whether the limits can rule out a set of jobs that fits within the incumbent."""
        if limits.min_jobs.any():
            return True
        room = self._state.upper - self._base
        shortest_totals = self._data.durations[::-1].cumsum()
        most_fitting = int(shortest_totals.searchsorted(room, "right"))
        largest_count = most_fitting * int(limits.counts.max(initial=0))
        return bool(largest_count > limits.max_jobs.min())
