"""Cuts the run order into *chunks*, the stretches that the dispatcher treats as its jobs.

Single tests would make poor jobs. The dispatcher runs long jobs first, so a worker would hop
between modules and build their fixtures again each time. A chunk is therefore a whole file, or a
part of a long one. Its work includes its local fixtures, so every cut is paid for in the plan.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from pytest_makespan.dispatch.run_order import RunOrder

# With this many chunks to a worker's share, long tests start early and the last chunks are short.
_CHUNKS_PER_SHARE = 16
# A cut that is not needed for the balance must part work of this many times the fixtures that it
# builds again. So such cuts cost at most about 4%, and far less where most files are short.
_WORK_PER_REBUILD = 25


def cut_into_chunks(order: RunOrder, workers: int) -> list[range]:
    """Consecutive stretches that cover the order, and part no tied tests."""
    share = order.work(0, len(order)) / workers
    starts = [start for start in order.scope_starts if not order.is_tied[start]]
    cuts = []
    for start, stop in pairwise([*starts, len(order)]):
        cuts.append(start)
        if order.work(start, stop) > share / _CHUNKS_PER_SHARE:
            cuts.extend(_cuts_within(order, range(start, stop), share))
    return [range(start, stop) for start, stop in pairwise([*cuts, len(order)])]


def _cuts_within(order: RunOrder, scope: range, share: float) -> Iterator[int]:
    """Cut where that is cheap, and at any price where a part would exceed a worker's share."""
    scope_work = order.test_work(scope.start, scope.stop)
    even_part = scope_work / math.ceil(scope_work / share)
    places = [position for position in scope[1:] if not order.is_tied[position]]

    start = scope.start
    for place, next_place in pairwise([*places, scope.stop]):
        so_far = order.test_work(start, place)
        following = order.test_work(place, next_place)
        rest = order.test_work(place, scope.stop)
        is_full = so_far + following > share / _CHUNKS_PER_SHARE
        is_cheap = order.entry_costs[place] * _WORK_PER_REBUILD <= min(so_far, rest)
        is_needed = so_far + following / 2 > even_part
        if is_needed or (is_full and is_cheap):
            yield place
            start = place
