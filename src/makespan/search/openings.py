"""The plans that a search starts from."""

from collections.abc import Callable, Iterator

import numpy as np

from makespan import _core
from makespan.heuristics.combine import combine
from makespan.heuristics.ldm import ldm
from makespan.heuristics.lpt import lpt
from makespan.heuristics.lpt_rev import lpt_rev
from makespan.heuristics.multifit import multifit
from makespan.heuristics.slack import slack
from makespan.model.arrays import Indices
from makespan.model.board import Board
from makespan.model.effort import Effort
from makespan.model.instance import Instance, Plan

# Above this many jobs, only the heuristics that cost about one sort are run.
_MOST_JOBS_FOR_ALL_RIVALS = 100_000


def first_plan(instance: Instance, board: Board, effort: Effort) -> Iterator[int]:
    """Put a plan on the board, unless it has one."""
    if instance.limits is None:
        # The clock may end the search after one plan, so that one keeps the guarantee if it can.
        if effort.timed and instance.jobs > _MOST_JOBS_FOR_ALL_RIVALS:
            board.offer(lpt(instance))
            yield 0
        # With many jobs a machine, the descent is as quick from the cheapest plan as from any.
        crowded = instance.jobs >= 16 * instance.machines
        board.offer((lpt_rev if effort.timed else lpt if crowded else slack)(instance))
    elif not board.has_plan:
        plan = capped_list_schedule(instance)
        assert plan is not None, "only groups make list scheduling fail, and they come with a plan"
        board.offer(plan)
    yield 100 * instance.jobs


def rivals(instance: Instance, board: Board) -> list[Callable[[Instance], Plan]]:
    """The published heuristics that the result must be at least as good as."""
    limits = instance.limits
    if limits is None and instance.jobs > _MOST_JOBS_FOR_ALL_RIVALS:
        return [lpt_rev, slack]
    if limits is None:
        return [lpt_rev, slack, ldm, combine, lambda same: multifit(same, board.plan.makespan)]
    alike = (limits.counts == 1, limits.most == limits.most[:1], limits.fewest == limits.fewest[:1])
    even = (
        limits.counted and not limits.loaded and all(np.count_nonzero(x) == len(x) for x in alike)
    )
    return [_balanced_differencing] if even else []


def capped_list_schedule(
    instance: Instance, placed: Indices | None = None, in_input_order: bool = False
) -> Plan | None:
    """List scheduling, longest job first, on the machines that have a place left.

    `placed` has a machine, or -1, for each job to start from. Only groups can make it fail, and
    the input order is for instances without them.
    """
    limits, durations = instance.limits, instance.durations
    assert limits is not None
    machine_of = instance.unplaced() if placed is None else placed
    if in_input_order:
        durations = np.empty_like(durations)
        durations[instance.order] = instance.durations
    if limits.counted:
        shop = _core.Shop(durations, instance.machines, *limits)
        if _core.capped_list_schedule(shop, machine_of) < 0:
            return None
    else:
        _core.list_schedule(durations, limits.initial.copy(), machine_of)
    return instance.plan(machine_of[instance.order] if in_input_order else machine_of)


def _balanced_differencing(instance: Instance) -> Plan:
    machine_of = instance.blank()
    makespan = _core.balanced_differencing(instance.durations, instance.machines, machine_of)
    return Plan(makespan, machine_of)
