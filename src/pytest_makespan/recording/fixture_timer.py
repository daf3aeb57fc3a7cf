"""Times the fixtures that outlive a test, and notes which tests use them.

Uses are observed and not read from signatures. That covers `request.getfixturevalue`, by which
pytest-django sets up its database, and leaves out the tests that are skipped before their set-up.
"""

import enum
import marshal
import re
import time
import zlib
from collections import defaultdict
from collections.abc import Generator
from typing import Any, NamedTuple

import pytest

from makespan.readers.syntax.fixture_entries import SET_UP, TORN_DOWN, Payment, TimingEntries
from makespan.sharding.timings.stored import rounded
from pytest_makespan.ties.groups import plain_id

# A quicker step stays in the time of the test that paid for it, which keeps the file short.
_LEAST_SECONDS = 0.005
# A fixture that fakes the clock may seem to have taken decades.
_MOST_SECONDS = 10**6


class _Instance(NamedTuple):
    """A fixture's current value, and all that it was built from."""

    parameters: frozenset[str]  # a change in any of them builds it anew
    needs: frozenset[str]  # the names of the wider-scoped fixtures, its own included


class FixtureTimer:
    """`entries` gives the results. They travel on reports, as xdist's controller runs nothing."""

    def __init__(self) -> None:
        self._clock = time.perf_counter  # freezegun replaces the references that modules hold
        self._instances: dict[object, _Instance] = {}
        self._built: set[str] = set()
        self._counted = 0.0  # all seconds of steps so far, by which an outer step omits inner ones
        self._steps: dict[tuple[str, str], float] = {}
        self._results: dict[str, Any] = {}

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any, request: Any) -> Generator[None, Any, Any]:
        active = _active(request)
        inputs = [self._instances.get(active.get(name)) for name in fixturedef.argnames]
        parameters = frozenset(_own_parameter(request)).union(*(i.parameters for i in inputs if i))
        is_wide = not isinstance(request.node, pytest.Item)
        name = _name(fixturedef, request, parameters) if is_wide else ""
        # A plan counts one build a shard, so any further ones stay in their tests' times.
        is_first = is_wide and name not in self._built
        before = set(active)
        teardown: list[float] = []  # when it began
        if is_first:
            self._built.add(name)
            # Finalizers run last to first, so this one and the one below enclose the fixture's own.
            fixturedef.addfinalizer(lambda: self._record(name, TORN_DOWN, teardown.pop()))
        start = self._now()
        try:
            return (yield)
        finally:
            if is_first:
                self._record(name, SET_UP, start)
                fixturedef.addfinalizer(lambda: teardown.append(self._now()))
            inputs += (self._instances.get(active[asked]) for asked in active.keys() - before)
            needs = frozenset([name] if is_wide else ()).union(*(i.needs for i in inputs if i))
            self._instances[fixturedef] = _Instance(parameters, needs)

    def _now(self) -> float:
        """A clock that stands still during the steps that have been recorded."""
        return self._clock() - self._counted

    def _record(self, name: str, step: str, start: float) -> None:
        seconds = self._now() - start
        if _LEAST_SECONDS <= seconds < _MOST_SECONDS:
            self._counted += seconds
            self._steps[name, step] = rounded(seconds)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        report = yield
        if report.when == "teardown":
            used = map(self._instances.get, _active(getattr(item, "_request", None)).values())
            needs = frozenset().union(*(instance.needs for instance in used if instance))
            steps = [[*key, seconds] for key, seconds in self._steps.items()]
            report.makespan_fixtures = plain_id(item), sorted(needs), steps
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self) -> Generator[None, Any, Any]:
        """Steps are kept through a test's reruns, as its time is."""
        self._steps = {}
        return (yield)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if result := getattr(report, "makespan_fixtures", None):
            self._results[result[0]] = result[1:]

    def entries(self, seconds: dict[str, float]) -> TimingEntries:
        """The tests' own `seconds`, with what was seen of their fixtures."""
        entries = TimingEntries(seconds, [], defaultdict(set))
        for test, (needs, steps) in self._results.items():
            entries.payments.extend(Payment(name, step, test, time) for name, step, time in steps)
            for name in needs:
                entries.users[name].add(test)
        return entries


def _active(request: object) -> dict[str, Any]:
    """The definitions of the fixtures that the running test has got so far, by name."""
    return getattr(request, "_fixture_defs", {})


def _own_parameter(request: Any) -> list[str]:
    """By value where that is plain, as two tests may give one value at different positions.

    The value is hashed: it may be long, or a secret that the test's id leaves out.
    """
    if not hasattr(request, "param"):
        return []
    value = request.param
    if isinstance(value, enum.Enum):
        value = value.name
    is_plain = type(value) in (str, int, float, bool, type(None))
    # `marshal` takes any integer, which `repr` does not. Its version 0 depends on the value alone.
    label = f"{zlib.crc32(marshal.dumps(value, 0)):08x}" if is_plain else f"#{request.param_index}"
    return [f"{request.fixturename}={label}"]


def _name(fixturedef: Any, request: Any, parameters: frozenset[str]) -> str:
    """Such as `db`, `tests/test_a.py::client` or `db[engine=5c0e91ab]`, with no blanks."""
    places = [place for place in (fixturedef.baseid, request.node.nodeid) if place != "."]
    name = "::".join(filter(None, (max(places, key=len, default=""), fixturedef.argname)))
    if parameters:
        name += f"[{','.join(sorted(parameters))}]"
    return re.sub(r"\s", "_", name)
