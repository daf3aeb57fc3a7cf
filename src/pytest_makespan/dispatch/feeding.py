"""Decides which tests each worker is sent, and when. It has no clock or I/O of its own.

At any time, an unfinished test is in exactly one place: a chunk that the dispatcher still has, a
lane's held or sent tests, or the leftovers of a worker that died. Tests only move between these,
so none is lost or sent twice.

A test that has been sent cannot be taken back, so tests are sent as late as will keep the worker
busy. It needs two at least: pytest must know the next test, to tell which fixtures to tear down.
A worker's *reserve* is the work that it can run without another message, and a test's *credit* is
what that test adds to the reserve.
"""

from collections import deque
from itertools import islice

from makespan.sharding.weights import PER_SECOND
from pytest_makespan.dispatch.chunks import cut_into_chunks
from pytest_makespan.dispatch.early_policy import EarlyPolicy
from pytest_makespan.dispatch.lane import Lane
from pytest_makespan.dispatch.run_order import RunOrder
from pytest_makespan.dispatch.stealing import best_theft

# A worker is sent more once it has less than this much work that it can run without waiting, and
# then enough for twice as long. A message takes about a millisecond, or ten on a busy machine.
_RESERVE = PER_SECOND // 20
# However quick tests are said to be, they count for this much of the reserve. That limits the harm
# of a stale timing, and how many tests still run after a stop such as -x.
_LEAST_CREDIT = _RESERVE // 16
# A test without a timing may be of any length, so few of those are sent ahead.
_UNTIMED_CREDIT = _RESERVE


class Feeder:
    """Shares out the run order among `workers` lanes.

    Attributes:
        unsent: How many tests no living worker has been sent.
        predicted: The seconds that the plan takes.
    """

    def __init__(self, order: RunOrder, workers: int) -> None:
        self._order = order
        self._chunks = cut_into_chunks(order, workers)
        self._policy = EarlyPolicy(order, self._chunks, workers)
        self._lanes: list[Lane] = []
        self._vacant = list(range(workers))
        self._leftovers: deque[range] = deque()
        self._seconds_spent = 0.0
        self._work_done = 0
        self.unsent = len(order)
        self.predicted = self._policy.predicted / PER_SECOND

    def add_lane(self, now: float) -> Lane:
        """A worker is ready. It takes a vacant machine, and first one whose chunks are stranded."""
        number = max(self._vacant, key=lambda vacant: len(self._policy.stranded_jobs(vacant)))
        self._vacant.remove(number)
        self._policy.rejoin(number)
        lane = Lane(number, self._order, now)
        self._lanes.append(lane)
        return lane

    def start(self, lane: Lane, now: float) -> None:
        """Give a new lane its first chunk, so that no other lane's look-ahead claims that."""
        lane.held = self._next_chunk(lane, now)

    def top_up(self, lane: Lane, now: float) -> list[int]:
        """The positions to send now. The lane is closed if it needs a test and gets none."""
        reserve = self._reserve(lane)
        if lane.is_closed or reserve >= _RESERVE:
            return []
        positions = []
        while reserve < 2 * _RESERVE:
            if not lane.held:
                lane.held = self._next_chunk(lane, now) or self._steal(lane, now)
            if not lane.held:
                break
            if lane.sent:
                reserve += self._credit(*lane.sent[-1])
            positions.append(lane.send_next())
        self.unsent -= len(positions)
        if len(lane.sent) < 2:
            self._close(lane)
        return positions

    def finish_test(self, lane: Lane, seconds: float, now: float) -> None:
        """The lane's running test has ended, after so many seconds."""
        self._work_done += lane.finish_test(now).work
        # A test that fakes the clock may report any time.
        self._seconds_spent += min(max(seconds, 0), now)

    def remove_lane(self, lane: Lane) -> int | None:
        """A worker is gone. Returns the position that it was running, which is not sent again."""
        self._close(lane)
        self._lanes.remove(lane)
        self._vacant.append(lane.number)
        if not lane.sent:
            return None
        running = lane.sent.popleft()
        self.unsent += len(lane.sent)
        waiting = [test.position for test in lane.sent]
        for position in reversed([*waiting, *lane.held]):
            self._leave_over(position)
        return running.position

    def run_again(self, position: int) -> None:
        """Have a test run once more, ahead of any leftovers that follow it."""
        self.unsent += 1
        self._leave_over(position)

    def _leave_over(self, position: int) -> None:
        """Put a test first among the leftovers. Neighbours form one stretch, which keeps ties."""
        stop = position + 1
        if self._leftovers and self._leftovers[0].start == stop:
            stop = self._leftovers.popleft().stop
        self._leftovers.appendleft(range(position, stop))

    def _close(self, lane: Lane) -> None:
        if not lane.is_closed:
            lane.is_closed = True
            self._policy.withdraw(lane.number, None)

    def _reserve(self, lane: Lane) -> int:
        """How much the worker can run without a message, which is all but its last test."""
        runnable = islice(lane.sent, max(len(lane.sent) - 1, 0))
        return sum(self._credit(position, work) for position, work in runnable)

    def _credit(self, position: int, work: int) -> int:
        if not self._order.is_timed[position]:
            return _UNTIMED_CREDIT
        return max(work, _LEAST_CREDIT)

    def _next_chunk(self, lane: Lane, now: float) -> range:
        """The lane's next stretch: leftovers, or else a chunk. It is empty if there is neither."""
        if self._leftovers:
            return self._leftovers.popleft()
        chunk = self._policy.take_early(lane.number, now, lane.work_done, lane.sent_work())
        lane.work_done = 0
        if chunk is None:
            return range(0)
        return self._chunks[chunk]

    def _steal(self, thief: Lane, now: float) -> range:
        seconds_per_work = 1 / PER_SECOND
        if self._seconds_spent > 0:
            seconds_per_work = self._seconds_spent / self._work_done
        victims = [lane for lane in self._lanes if lane.held]
        theft = best_theft(self._order, thief, victims, now, seconds_per_work)
        if theft is None:
            return range(0)
        held = theft.victim.held
        theft.victim.held = range(held.start, theft.cut)
        return range(theft.cut, held.stop)
