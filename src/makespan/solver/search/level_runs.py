"""The best levelled contiguous split, by dynamic programming over the separators.

Adding the same load to two lists of loads keeps their lexicographic order, largest load first. So
of all the ways to give the first j jobs to the first k machines, only the best can be part of the
best split.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Generator
from operator import neg
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.model.support import Support
from makespan.solver.search.separators import Runs, assignment_of
from makespan.solver.search.tuning import Separators, Slices

_SUPPORT = Support(
    "levelling a contiguous split", {"contiguous", "initial", "cardinality", "resources", "speeds"}
)


class _PartialSplit(NamedTuple):
    """The best way to give the jobs before some separator to the first machines."""

    times: tuple[int, ...]  # when those machines finish, latest first
    last_start: int  # the first job of the last of them


class _RunRules:
    """Which runs of jobs each machine can take within a makespan, and when it finishes them."""

    def __init__(self, data: ProblemData, makespan: int, leftmost: Runs) -> None:
        assert leftmost.best is not None
        self._data = data
        self._leftmost: list[int] = leftmost.best.tolist()
        self._prefixes: list[list[int]] = leftmost.prefixes.tolist()
        self._initial: list[int] = data.initial_loads().tolist()
        self._speeds = [] if data.speeds is None else data.speeds.whole()
        # A row for each machine, with its room for the durations and then for each resource.
        columns = [data.capacities(makespan) - data.initial_loads()]
        if data.resources is not None:
            columns.append(data.resources.limits)
        self._rooms: list[list[int]] = np.column_stack(columns).tolist()

    def ends(self, machine: int, start: int) -> range:
        """The separators that can end the machine's run, if that begins with job `start`."""
        first = max(start, self._leftmost[machine + 1])
        stop = self._data.jobs + 1
        limits = self._data.cardinality
        if limits is not None:
            first = max(first, start + limits.min_jobs.item(machine))
            stop = start + limits.max_jobs.item(machine) + 1
        for prefix, room in zip(self._prefixes, self._rooms[machine], strict=True):
            stop = min(stop, bisect_right(prefix, prefix[start] + room))
        return range(first, stop)

    def time(self, machine: int, start: int, end: int) -> int:
        """When the machine finishes the run."""
        work_before = self._prefixes[0]
        load = self._initial[machine] + work_before[end] - work_before[start]
        if self._data.speeds is None:
            return load
        return self._data.speeds.value(load, self._speeds[machine])


def best_levelled_runs(data: ProblemData, makespan: int) -> Generator[int, None, Indices]:
    """Of the splits within the makespan, of which there must be one, the best levelled."""
    _SUPPORT.require(data)
    # No split within the makespan has a separator further left than this one has.
    fitted, capacity = data.within(makespan)
    leftmost = Runs(fitted)
    yield from leftmost.improve(0, capacity)
    rules = _RunRules(data, makespan, leftmost)

    # Layer k has the best partial split for each separator that k machines can reach.
    layers = [{0: _PartialSplit((), 0)}]
    work = 0
    for machine in range(data.machines):
        transition_work = Separators.TRANSITION_WORK + Separators.TRANSITION_MACHINE_WORK * machine
        layer: dict[int, _PartialSplit] = {}
        for start, (earlier_times, _) in layers[-1].items():
            for end in rules.ends(machine, start):
                times = _with_time(earlier_times, rules.time(machine, start, end))
                if end not in layer or times < layer[end].times:
                    layer[end] = _PartialSplit(times, start)
                work += transition_work
                if work > Slices.LONGEST:
                    yield work
                    work = 0
        layers.append(layer)

    separators = [data.jobs]
    for layer in reversed(layers[1:]):
        separators.append(layer[separators[-1]].last_start)
    separators.reverse()
    return assignment_of(np.array(separators, np.int32))


def _with_time(times: tuple[int, ...], time: int) -> tuple[int, ...]:
    """Insert a time among times that are latest first."""
    place = bisect_left(times, -time, key=neg)
    return (*times[:place], time, *times[place:])
