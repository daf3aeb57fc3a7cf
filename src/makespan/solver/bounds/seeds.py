"""The first patterns of the configuration LP: the fullest sets of two or three jobs.

Where machines hold few jobs and have little room to spare, a solution is mostly made of those. They
also keep the LP sparse, while the pricing is as glad to return a pattern of many short jobs.
"""

from collections import Counter
from collections.abc import Generator

import numpy as np

from makespan.solver.bounds.bin_packing import BinPacking, Pattern

_KINDS_PER_SLICE = 100


def fullest_small_patterns(problem: BinPacking, most: int) -> Generator[int, None, list[Pattern]]:
    """For each kind or pair of kinds, the longest job that fits beside it. The sizes must fall."""
    # The last kind stands for no job.
    sizes, counts = np.append(problem.sizes, 0), np.append(problem.counts, 0)
    none, most_idle = len(problem.sizes), problem.capacity - problem.least_load()
    found, rising = [np.empty((4, 0), np.int64)], -sizes
    for first in range(none):
        room = problem.capacity - sizes.item(first)
        if not 0 <= room <= 2 * sizes.item(first) + most_idle:
            continue
        second = np.arange(max(first, rising.searchsorted(-room)), none)
        third = np.maximum(second, rising.searchsorted(sizes[second] - room))
        idle = room - sizes[second] - sizes[third]
        count = counts[first] + counts[second] + counts[third]
        fits = (idle <= most_idle) & (problem.least_count <= count) & (count <= problem.most_count)
        found.append(np.stack((idle, 0 * idle + first, second, third))[:, fits])
        if first % _KINDS_PER_SLICE == 0:
            yield 0
    idle, *kinds = np.hstack(found)
    fullest = np.argpartition(idle, most)[:most] if len(idle) > most else slice(None)
    yield 0
    sets = np.column_stack([column[fullest] for column in kinds]).tolist()
    return [tuple(Counter(kind for kind in one if kind != none).items()) for one in sets]
