"""Finds the end of a running chunk that another worker should take over.

The dispatcher moves whole chunks that have not begun. Once it has none for a worker, all that is
left to share are the held tests of the others.
"""

from typing import NamedTuple

from pytest_makespan.dispatch.lane import Lane
from pytest_makespan.dispatch.run_order import RunOrder

# A fixture that is built again is a sure cost, and the gain only a forecast. So it counts for this
# much more than its time.
_REBUILD_PENALTY = 0.15


class Theft(NamedTuple):
    """The victim's held tests from `cut` on go to the thief."""

    victim: Lane
    cut: int


def best_theft(
    order: RunOrder, thief: Lane, victims: list[Lane], now: float, seconds_per_work: float
) -> Theft | None:
    """The held tests that the thief should take over, or None if no theft helps.

    The victim is the one with the most work left among those that can be helped. Its tests are cut
    where the later of the two workers ends soonest.
    """
    sent_left = {lane: lane.sent_work_left(now, seconds_per_work) for lane in victims}

    def work_left(lane: Lane) -> float:
        return sent_left[lane] + order.continued_work(lane.held.start, lane.held.stop)

    for victim in sorted(victims, key=work_left, reverse=True):
        cut = _best_cut(order, thief, victim.held, sent_left[victim])
        if cut is not None:
            return Theft(victim, cut)
    return None


def _best_cut(order: RunOrder, thief: Lane, held: range, victim_sent: float) -> int | None:
    """The position from which the thief should run the held tests, if any is better than none."""
    thief_sent = thief.sent_work()
    first_needs: dict[int, int] = {}  # what the thief must build once its part reaches a position
    for fixture in thief.unbuilt:
        position = fixture.last_user_in(held)
        if position is not None:
            first_needs[position] = first_needs.get(position, 0) + fixture.cost

    best_cut = None
    best_end = victim_sent + order.continued_work(held.start, held.stop)
    session_work = 0
    for cut in reversed(held):
        session_work += first_needs.get(cut, 0)
        if order.is_tied[cut]:
            continue
        rebuilt = order.entry_costs[cut] + session_work
        victim_end = victim_sent + order.continued_work(held.start, cut)
        thief_end = thief_sent + rebuilt + order.continued_work(cut, held.stop)
        end = max(victim_end, thief_end) + _REBUILD_PENALTY * rebuilt
        if end < best_end:
            best_cut = cut
            best_end = end
    return best_cut
