"""The first bound for machines of different speeds."""

from itertools import accumulate

import numpy as np

from makespan.model.problem_data import ProblemData


def speed_bound(data: ProblemData) -> int:
    """The k longest jobs are on at most k machines, which are no faster than the k fastest.

    Also, all machines together must do all the work, and each its initial load. The result is a
    value in the sense of `Speeds`. Other bounds apply to one such value at a time.
    """
    assert data.speeds is not None
    speeds, initial, value = data.speeds.whole(), data.initial_loads().tolist(), data.speeds.value
    longest = np.sort(data.durations)[::-1] if data.contiguous else data.durations
    work = accumulate(longest[: data.machines].tolist())
    return max(
        value(data.total + sum(initial), sum(speeds)),
        *map(value, initial, speeds),
        *map(value, work, accumulate(sorted(speeds, reverse=True))),
    )
