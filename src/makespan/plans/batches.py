"""A plan's rows in pieces, so that the output is never held whole."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from makespan.plans.plan import Plan

_ROWS = 4096  # enough to hide the cost of a batch, and few enough to stay in the cache


def batches(
    plan: Plan, as_text: Callable[[Any], str], *columns: list[Any] | np.ndarray[Any, Any]
) -> Iterator[list[list[Any]]]:
    """Pieces of `columns`, and beside them the jobs' machines, starts and ends as text.

    Writing numbers out is most of the cost, so a job's start reuses the text of the end before it.
    """
    assignment, ends = plan.schedule.assignment, plan.timeline.ends
    used = int(assignment.max(initial=-1)) + 1
    labels = list(map(str, range(1, used + 1)))
    free_at = list(map(as_text, plan.timeline.set_up[:used].tolist()))
    for first in range(0, len(ends), _ROWS):
        pieces = (column[first : first + _ROWS] for column in (*columns, assignment, ends))
        *given, machines, times = (p if isinstance(p, list) else p.tolist() for p in pieces)
        start_texts, end_texts = [], list(map(as_text, times))
        for machine, text in zip(machines, end_texts, strict=True):
            start_texts.append(free_at[machine])
            free_at[machine] = text
        yield [*given, [labels[machine] for machine in machines], start_texts, end_texts]
