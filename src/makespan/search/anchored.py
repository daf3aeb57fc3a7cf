"""A view of an instance with initial loads as one without, for the searches that prove.

Each initial load becomes a job, its machine's anchor, lengthened by the best makespan so far. Two
anchors then never fit on one machine of a better plan, so such plans correspond one to one. The
machines are interchangeable again, and the anchors are the longest jobs, so that completion starts
with the fullest machine.
"""

import numpy as np

from makespan.model.arrays import MAX_TIME
from makespan.model.instance import Instance, Limits, Plan
from makespan.search.context import Context, Standing


def anchored(context: Context) -> Context | None:
    """None where the initial loads are all alike, or the anchors would not fit in 64 bits."""
    instance, limits, m = context.instance, context.instance.limits, context.instance.machines
    offset = context.board.plan.makespan
    if limits is None or not limits.loaded or np.ptp(limits.initial) == 0:
        return None
    if instance.total + int(limits.initial.sum()) + m * offset > MAX_TIME:
        return None
    view = Instance(np.concatenate((limits.initial + offset, instance.durations)), m)
    if limits.counted:
        # An anchor counts as the places that its machine lacks, and one more.
        most = int(limits.most.max()) + 1
        counts = most - limits.most
        fewest = int(np.where(limits.fewest > 0, limits.fewest + counts, 0).max())
        if not np.array_equal(np.maximum(0, fewest - counts), limits.fewest):
            return None
        counts = np.concatenate((counts, limits.counts))[view.order]
        each = np.ones(m, np.int32)
        view.limits = Limits(np.zeros(m, np.int64), counts, fewest * each, most * each)
    return Context(view, _ShiftedBoard(context.board, view, offset))


class _ShiftedBoard:
    """Reads and writes a board in the terms of the view, whose first m jobs are the anchors."""

    def __init__(self, board: Standing, view: Instance, offset: int) -> None:
        self._board, self._offset = board, offset
        self._machine_of_anchor = view.order[: view.machines]
        self._seen: tuple[Plan, Plan] | None = None
        self.step = board.step

    @property
    def plan(self) -> Plan:
        plan, seen = self._board.plan, self._seen
        if seen is None or seen[0] is not plan:
            machine_of = np.concatenate((self._machine_of_anchor, plan.machine_of))
            self._seen = seen = plan, Plan(plan.makespan + self._offset, machine_of)
        return seen[1]

    @property
    def bound(self) -> int:
        return self._board.bound + self._offset

    @property
    def enough(self) -> int:
        return min(self._board.enough, self._offset) + self._offset

    @property
    def settled(self) -> bool:
        return self._board.settled

    def targets(self) -> tuple[int, int]:
        low, high = (min(target, self._offset) + self._offset for target in self._board.targets())
        return low, high

    def prove(self, bound: int) -> None:
        self._board.prove(bound - self._offset)

    def offer(self, plan: Plan) -> None:
        if plan.makespan < 2 * self._offset:
            machines = len(self._machine_of_anchor)
            real = np.empty(machines, np.int32)
            real[plan.machine_of[:machines]] = self._machine_of_anchor
            self._board.offer(Plan(plan.makespan - self._offset, real[plan.machine_of[machines:]]))
