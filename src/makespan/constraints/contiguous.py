"""The best split of jobs, in their given order, into one run for each machine."""

from collections.abc import Generator, Iterator

import numpy as np

from makespan import _core
from makespan._core import Outcome
from makespan.constraints.rules import Rules
from makespan.model.arrays import Indices, Times
from makespan.model.board import Board
from makespan.model.instance import Plan
from makespan.model.workload import Workload

_SLICE = 4_000_000
# A large least load is a preference. A trial that needs more slices than this counts as failed.
_PATIENCE = 4


def split_in_order(workload: Workload, machines: int, rules: Rules, board: Board) -> Iterator[int]:
    """Bisect for the least makespan; then give every machine a job, and raise the least load.

    The plans on the board are in input order.
    """
    jobs = len(workload.ticks)
    initial = np.zeros(machines, np.int64) if workload.initial is None else workload.initial
    runs = _Runs(workload.ticks, initial, rules)
    longest, total = int(workload.ticks.max(initial=0)), int(runs.prefix[-1] + initial.sum())
    board.prove(max(-(-total // machines), longest + int(initial.min()), int(initial.max())))

    # Only the last plan is spelt out job by job, unless the search is cut short.
    ranks = np.arange(machines + 1, dtype=np.int32)
    evenly: Indices = ranks * (jobs // machines) + ranks.clip(0, jobs % machines)
    best = evenly
    try:
        high, reach = int(runs.loads(best).max()), longest
        leftmost: Indices = np.zeros(machines + 1, np.int32)
        leftmost[-1] = jobs
        while board.bound < high:
            capacity = min((board.bound + high) // 2, board.bound + reach)
            cuts = yield from runs.settle(leftmost, 0, capacity)
            if cuts is None:
                board.prove(capacity + 1)
                reach *= 2
            else:
                best = leftmost = cuts
                high = int(runs.loads(best).max())

        if jobs < machines and not initial.any():
            best = evenly
            return
        if rules.fewest == 0 and jobs >= machines:
            runs.fewest = 1
            cuts = yield from runs.settle(leftmost, 0, high)
            if cuts is None:
                runs.fewest = 0
            else:
                best = leftmost = cuts

        low, ceiling = int(runs.loads(best).min()), total // machines
        while low < ceiling:
            least = (low + ceiling + 1) // 2
            cuts = yield from runs.settle(leftmost, least, high, _PATIENCE)
            if cuts is None:
                ceiling = least - 1
            else:
                best = leftmost = cuts
                low = int(runs.loads(best).min())
    finally:
        assignment = np.repeat(np.arange(machines, dtype=np.int32), np.diff(best))
        board.offer(Plan(int(runs.loads(best).max()), assignment))


class _Runs:
    def __init__(self, ticks: Times, initial: Times, rules: Rules) -> None:
        self.prefix = np.zeros(len(ticks) + 1, np.int64)
        ticks.cumsum(out=self.prefix[1:])
        self.initial, self.fewest, self.most = initial, rules.fewest, rules.most
        self.unreported = 0

    def loads(self, cuts: Indices) -> Times:
        ends = self.prefix[cuts]
        return self.initial + (ends[1:] - ends[:-1])

    def settle(
        self, start: Indices, least: int, most: int, slices: int = 2**63 - 1
    ) -> Generator[int, None, Indices | None]:
        """The leftmost cuts that keep every load from `least` to `most`, or None.

        Stricter rules only move them right, so any looser rules' leftmost cuts are a `start`.
        """
        cuts, work = start.copy(), _SLICE + 100 * len(start)
        for _ in range(slices):
            self.unreported += 50 * len(cuts)
            if self.unreported > _SLICE:
                yield self.unreported
                self.unreported = 0
            outcome = _core.settle_cuts(
                self.prefix, self.initial, least, most, self.fewest, self.most, cuts, work
            )
            if outcome is not Outcome.RUNNING:
                return cuts if outcome is Outcome.FOUND else None
            self.unreported += work
        return None
