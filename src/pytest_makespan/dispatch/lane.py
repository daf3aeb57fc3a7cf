"""One worker's tests: those that it has been sent, and those that are held for it."""

from collections import deque
from typing import NamedTuple

from pytest_makespan.dispatch.run_order import RunOrder, SessionFixture

# A test that has outrun its estimate is taken to need this share of its time so far again.
_OVERRUN = 0.5


class SentTest(NamedTuple):
    """A test in a worker's own queue, with the work of the fixtures that it will build."""

    position: int
    work: int


class Lane:
    """The state of one worker process.

    Attributes:
        number: The dispatcher's machine. A replacement gets that of a worker that died.
        sent: The tests that it has not finished, the running one first. None can be taken back.
        held: The rest of its chunk, which the controller has yet to send.
        unbuilt: The session fixtures that it has not needed so far.
        started: When its running test began.
        work_done: The work that it has finished since it last asked the dispatcher.
        is_closed: Whether it gets no more tests.
    """

    def __init__(self, number: int, order: RunOrder, now: float) -> None:
        self.number = number
        self.sent: deque[SentTest] = deque()
        self.held = range(0)
        self.unbuilt: list[SessionFixture] = list(order.session_fixtures)
        self.started = now
        self.work_done = 0
        self.is_closed = False
        self._order = order
        self._last_sent: int | None = None

    def send_next(self) -> int:
        """Move the first held test to the worker's queue, and return its position."""
        position = self.held.start
        self.held = self.held[1:]
        work = self._order.continued_work(position, position + 1)
        if self._last_sent != position - 1:
            work += self._order.entry_costs[position]
        for fixture in self.unbuilt[:]:
            if fixture.last_user_in(range(position, position + 1)) is not None:
                self.unbuilt.remove(fixture)
                work += fixture.cost
        self.sent.append(SentTest(position, work))
        self._last_sent = position
        return position

    def finish_test(self, now: float) -> SentTest:
        """The running test has ended."""
        test = self.sent.popleft()
        self.work_done += test.work
        self.started = now
        return test

    def sent_work(self) -> int:
        """The work of all tests in the worker's queue."""
        return sum(test.work for test in self.sent)

    def sent_work_left(self, now: float, seconds_per_work: float) -> float:
        """The work in the worker's queue, less what the running test should have done by now."""
        if not self.sent:
            return 0
        expected = self.sent[0].work
        elapsed = (now - self.started) / seconds_per_work
        running_left = max(expected - elapsed, _OVERRUN * elapsed)
        return self.sent_work() - expected + running_left
