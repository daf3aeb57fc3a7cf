"""The suite as the controller sees it: a row of tests, of which a worker runs stretches."""

import json
from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple, Self


class SessionFixture(NamedTuple):
    """A costly fixture that a worker builds once and keeps, with its users' sorted positions."""

    cost: int
    users: list[int]

    def last_user_in(self, stretch: range) -> int | None:
        """The last position in the stretch that needs this fixture."""
        before_stop = bisect_left(self.users, stretch.stop) - 1
        if before_stop >= 0 and self.users[before_stop] >= stretch.start:
            return self.users[before_stop]
        return None


@dataclass(frozen=True)
class RunOrder:
    """The tests in pytest's order, but that tied tests follow the first of their group.

    A test's *position* is its place in this row, a *stretch* is a range of positions, and *work* is
    expected time in microseconds. A *local* fixture is one that pytest tears down as the worker
    moves on: that of a class, module or package, or one value of a parametrized session fixture.

    Attributes:
        items: The index among pytest's items of the test at each position.
        is_timed: Whether it has a timing of its own.
        is_tied: Whether it must run on the same worker as the test before it.
        tests_before: For each position and the end, the work of the tests before it.
        fixtures_before: The same for the local fixtures that those tests build.
        entry_costs: The work of the local fixtures that span the position and the one before. A
            worker that starts there has to build them again.
        scope_starts: The positions at which a new file or set of wider local fixtures starts.
        session_fixtures: The fixtures that are not local.
    """

    items: list[int]
    is_timed: list[bool]
    is_tied: list[bool]
    tests_before: list[int]
    fixtures_before: list[int]
    entry_costs: list[int]
    scope_starts: list[int]
    session_fixtures: list[SessionFixture]

    def __len__(self) -> int:
        return len(self.items)

    def test_work(self, start: int, stop: int) -> int:
        """The work of these tests alone."""
        return self.tests_before[stop] - self.tests_before[start]

    def continued_work(self, start: int, stop: int) -> int:
        """The work of these tests and their local fixtures, straight after the test before."""
        fixtures = self.fixtures_before[stop] - self.fixtures_before[start]
        return self.test_work(start, stop) + fixtures

    def work(self, start: int, stop: int) -> int:
        """The work of these tests and their local fixtures, for a worker that starts at `start`."""
        return self.entry_costs[start] + self.continued_work(start, stop)

    def to_json(self) -> str:
        """The order as one string, which a channel carries far faster than long lists."""
        return json.dumps(vars(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        """The inverse of `to_json`."""
        fields = json.loads(text)
        fields["session_fixtures"] = [SessionFixture(*pair) for pair in fields["session_fixtures"]]
        return cls(**fields)
