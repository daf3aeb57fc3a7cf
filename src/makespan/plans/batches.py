"""A plan's times as text, in pieces, so that the output is never held whole."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from makespan.plans.plan import Plan

_ROWS = 4096  # enough to hide the cost of a batch, and few enough to stay in the cache


class TimeBatch(NamedTuple):
    """The machines (from 1), starts and ends of some consecutive jobs."""

    jobs: slice
    machines: list[str]
    starts: list[str]
    ends: list[str]


def time_batches(plan: Plan, as_text: Callable[[float], str]) -> Iterator[TimeBatch]:
    """Writing numbers out is most of the cost, so a start reuses the text of the end before it."""
    assignment = plan.schedule.assignment
    timeline = plan.timeline
    used = int(assignment.max(initial=-1)) + 1
    numbers = [str(machine + 1) for machine in range(used)]
    free_at = [as_text(time) for time in timeline.set_up[:used].tolist()]
    for first in range(0, plan.jobs, _ROWS):
        jobs = slice(first, first + _ROWS)
        machines = assignment[jobs].tolist()
        ends = list(map(as_text, timeline.ends[jobs].tolist()))
        starts = []
        for machine, end in zip(machines, ends, strict=True):
            starts.append(free_at[machine])
            free_at[machine] = end
        yield TimeBatch(jobs, [numbers[machine] for machine in machines], starts, ends)
