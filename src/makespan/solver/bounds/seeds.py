"""The first patterns of the configuration LP: the fullest sets of two or three jobs.

Where machines hold few jobs and have little room to spare, a solution is mostly made of those. They
also keep the LP sparse, while the pricing is as glad to return a pattern of many short jobs.
"""

from collections import Counter
from collections.abc import Generator

import numpy as np

from makespan.solver.bounds.bin_packing import BinPacking, Pattern

_KINDS_PER_SLICE = 100  # a few milliseconds


def fullest_small_patterns(problem: BinPacking, most: int) -> Generator[int, None, list[Pattern]]:
    """Add to each pair of kinds the longest job that fits, and keep the `most` fullest sets.

    The problem's sizes must fall.
    """
    # One more kind, of no size, is the third of a set that has only two jobs.
    no_job = len(problem.sizes)
    sizes = np.append(problem.sizes, 0)
    counts = np.append(problem.counts, 0)
    negated_sizes = -sizes  # which rise, as `searchsorted` needs
    most_idle = problem.capacity - problem.least_load()

    idle_rooms = [np.empty(0, np.int64)]
    triples = [np.empty((0, 3), np.int64)]
    for first in range(no_job):
        room = problem.capacity - sizes.item(first)
        # The first job is the longest of its set, so the other two take at most twice as much.
        if not 0 <= room <= 2 * sizes.item(first) + most_idle:
            continue
        longest_fitting = negated_sizes.searchsorted(-room)
        second = np.arange(max(first, longest_fitting), no_job)
        room_left = room - sizes[second]
        third = np.maximum(second, negated_sizes.searchsorted(-room_left))
        idle = room_left - sizes[third]
        count = counts[first] + counts[second] + counts[third]
        keeps_count = (problem.least_count <= count) & (count <= problem.most_count)
        fits = (idle <= most_idle) & keeps_count
        idle_rooms.append(idle[fits])
        triples.append(np.column_stack((np.full_like(second, first), second, third))[fits])
        if first % _KINDS_PER_SLICE == 0:
            yield 0

    chosen = np.concatenate(triples)
    if len(chosen) > most:
        least_idle = np.argpartition(np.concatenate(idle_rooms), most)[:most]
        chosen = chosen[least_idle]
    yield 0
    return [_pattern(triple, no_job) for triple in chosen.tolist()]


def _pattern(kinds: list[int], no_job: int) -> Pattern:
    jobs_of_kind = Counter(kind for kind in kinds if kind != no_job)
    return tuple(jobs_of_kind.items())
