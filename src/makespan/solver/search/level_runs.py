"""The best levelled contiguous split, by dynamic programming over the separators.

Adding the same load to two lists of loads keeps their lexicographic order, largest load first. So
of all the ways to give the first j jobs to the first k machines, only the best can be part of the
best split.
"""

from bisect import bisect_left
from collections.abc import Generator
from operator import neg

import numpy as np

from makespan.model.arrays import Indices
from makespan.model.problem_data import ProblemData
from makespan.solver.search.separators import Runs
from makespan.solver.search.tuning import Separators, Slices


def best_levelled_runs(data: ProblemData, makespan: int) -> Generator[int, None, Indices]:
    """Of the splits within the makespan, of which there must be one, the best levelled."""
    fitted, capacity = data.within(makespan)
    runs = Runs(fitted)
    yield from runs.improve(0, capacity)
    assert runs.best is not None
    leftmost, prefixes = runs.best.tolist(), runs.prefixes.tolist()
    rooms = (capacity - fitted.initial_loads())[:, np.newaxis]
    limits = (
        rooms if data.resources is None else np.hstack((rooms, data.resources.limits))
    ).tolist()
    speeds, initial, counts = (
        data.speeds and data.speeds.whole(),
        data.initial_loads(),
        data.cardinality,
    )

    # For each separator: the finishing times so far, latest first, and the separator before it.
    layers: list[dict[int, tuple[tuple[int, ...], int]]] = [{0: ((), 0)}]
    work = 0
    for machine in range(data.machines):
        least, most = (0, data.jobs) if counts is None else (int(c[machine]) for c in counts[1:3])
        layers.append({})
        layer = layers[-1]
        for start, (times, _) in layers[-2].items():
            sums = zip(prefixes, limits[machine], strict=True)
            stop = min(start + most + 1, *(bisect_left(p, p[start] + room + 1) for p, room in sums))
            for end in range(max(start + least, leftmost[machine + 1]), stop):
                time = initial.item(machine) + prefixes[0][end] - prefixes[0][start]
                if data.speeds and speeds:
                    time = data.speeds.value(time, speeds[machine])
                at = bisect_left(times, -time, key=neg)
                longer = (*times[:at], time, *times[at:])
                if end not in layer or longer < layer[end][0]:
                    layer[end] = longer, start
                if (work := work + Separators.TRANSITION_WORK + 10 * machine) > Slices.LONGEST:
                    yield work
                    work = 0
    separators = [data.jobs]
    for layer in layers[:0:-1]:
        separators.append(layer[separators[-1]][1])
    return np.repeat(np.arange(data.machines, dtype=np.int32), np.diff(separators[::-1]))
