"""A first plan for groups under job limits, which is a packing problem of its own."""

from collections.abc import Generator, Iterator
from contextlib import closing

import numpy as np

from makespan import _core
from makespan._core import Outcome
from makespan.constraints.rules import Rules
from makespan.model.arrays import Indices
from makespan.model.board import Board
from makespan.model.effort import Effort
from makespan.model.errors import InfeasibleError
from makespan.model.instance import Instance, Limits
from makespan.search.context import LONGEST_SLICE
from makespan.search.openings import capped_list_schedule
from makespan.search.portfolio import FIXED_WORK, portfolio


def seat(instance: Instance, rules: Rules, board: Board, effort: Effort) -> Iterator[int]:
    """Put a plan that keeps the limits on the board, unless a fixed effort runs out first."""
    limits = instance.limits
    if limits is None:
        return
    plan = capped_list_schedule(instance)
    if plan is None:
        seats = yield from _seats(limits, rules, effort)
        if seats is None:
            return
        # Single jobs can fill whatever places the groups leave, so they are placed for balance.
        plan = capped_list_schedule(instance, np.where(limits.counts > 1, seats, np.int32(-1)))
        assert plan is not None
    board.offer(plan)


def _seats(limits: Limits, rules: Rules, effort: Effort) -> Generator[int, None, Indices | None]:
    """Schedule the counts themselves as durations, with the upper limit as a deadline."""
    packing = Instance(limits.counts.astype(np.int64), len(limits.most))
    pinned = (rules.most - limits.most).astype(np.int64)
    # With equal counts, say which machines get one job less. Unless some differ in their pinned
    # jobs, that choice loses nothing.
    taken = pinned.copy()
    if "equal_counts" in rules.given:
        taken[np.argsort(pinned, kind="stable")[: int(limits.most.sum()) - packing.total]] += 1
    is_guess = bool(np.ptp(pinned) > 0 and (taken != pinned).any())
    packing.limits = Limits.uncounted(taken)
    board = Board(deadline=rules.most)
    with closing(
        portfolio(packing, board, effort._replace(fixed=effort.fixed or is_guess))
    ) as steps:
        for work in steps:
            if board.settled:
                break
            yield work
    if board.plan.makespan <= rules.most:
        return packing.in_input_order(board.plan.machine_of)

    outcome = Outcome.EXHAUSTED if board.settled and not is_guess else Outcome.RUNNING
    if is_guess:
        packing.limits = Limits(pinned, packing.durations.astype(np.int32), *limits[2:])
        search = _core.Completion(packing.shop(), rules.most)
        while (outcome := search.run(LONGEST_SLICE)) is Outcome.RUNNING:
            if effort.fixed and search.spent() > FIXED_WORK:
                break
            yield LONGEST_SLICE
        if outcome is Outcome.FOUND:
            search.write(machine_of := packing.blank())
            return packing.in_input_order(machine_of)
    if outcome is Outcome.EXHAUSTED:
        beside = ", beside the pinned jobs," if rules.pinned else ""
        raise InfeasibleError(
            f"the groups in together{beside} cannot be shared out among "
            f"{packing.machines} machines with {rules.count_rule}"
        )
    return None
