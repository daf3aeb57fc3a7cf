"""Times the fixtures that outlive a test, and notes which tests use them.

Such a fixture is called *wide* here, and its set-up and its teardown are *steps*. Uses are observed
and not read from signatures. That covers `request.getfixturevalue`, by which pytest-django sets up
its database, and leaves out the tests that are skipped before their set-up.
"""

import time
from collections import defaultdict
from collections.abc import Generator, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import pytest

from makespan.readers.syntax.fixture_entries import SET_UP, TORN_DOWN, Payment, TimingEntries
from makespan.sharding.timings.merging import rounded
from makespan.sharding.weights import MOST_SECONDS
from pytest_makespan.recording.fixture_names import parameter_label, stored_name
from pytest_makespan.ties.groups import plain_id

if TYPE_CHECKING:  # pytest 7 exports neither
    from _pytest.fixtures import FixtureDef, SubRequest

# A quicker step stays in the time of the test that paid for it, which keeps the file short.
_LEAST_SECONDS = 0.005
# pytest-xdist's controller runs nothing, so what a test used and paid travels on its last report.
_REPORT_ATTRIBUTE = "makespan_fixtures"


class _FixtureValue(NamedTuple):
    """What the current value of a fixture was built from."""

    parameters: set[str]  # its own and its inputs': a change in any of them builds it anew
    needs: set[str]  # the stored names of the wide fixtures, its own included


class FixtureTimer:
    """The part of the plugin that watches fixtures. `entries` gives the results."""

    def __init__(self) -> None:
        self._clock = time.perf_counter  # freezegun replaces the references that modules hold
        self._values: dict[object, _FixtureValue] = {}  # by pytest's definition of the fixture
        self._built: set[str] = set()
        self._recorded_seconds = 0.0
        self._current_steps: dict[tuple[str, str], float] = {}  # by fixture and step
        self._needs_by_test: dict[str, list[str]] = {}
        self._payments_by_test: dict[str, list[Payment]] = {}

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(
        self, fixturedef: "FixtureDef[object]", request: "SubRequest"
    ) -> Generator[None, object, object]:
        active = _active_fixtures(request)
        active_before = set(active)
        inputs = self._values_of(active.get(name) for name in fixturedef.argnames)
        parameters = {parameter for value in inputs for parameter in value.parameters}
        if hasattr(request, "param"):
            parameters.add(parameter_label(request))

        needs = set()
        timed_name = None
        is_wide = not isinstance(request.node, pytest.Item)
        if is_wide:
            name = stored_name(fixturedef, request, parameters)
            needs.add(name)
            # A plan counts one build a shard, so any further ones stay in their tests' times.
            if name not in self._built:
                self._built.add(name)
                timed_name = name

        try:
            if timed_name is None:
                return (yield)
            return (yield from self._time_steps(timed_name, fixturedef))
        finally:
            # Fixtures that became active meanwhile were asked for with `getfixturevalue`.
            inputs += self._values_of(active[name] for name in active.keys() - active_before)
            needs |= _needs_of(inputs)
            self._values[fixturedef] = _FixtureValue(parameters, needs)

    def _time_steps(
        self, name: str, fixturedef: "FixtureDef[object]"
    ) -> Generator[None, object, object]:
        """Time the set-up, which runs at the `yield`, and arrange to time the teardown.

        Finalizers run last to first, so one added before the set-up and one added after it enclose
        the fixture's own.
        """
        teardown_start = 0.0

        def start_teardown() -> None:
            nonlocal teardown_start
            teardown_start = self._now()

        def end_teardown() -> None:
            self._record(name, TORN_DOWN, teardown_start)

        fixturedef.addfinalizer(end_teardown)
        start = self._now()
        try:
            return (yield)
        finally:
            self._record(name, SET_UP, start)
            fixturedef.addfinalizer(start_teardown)

    def _values_of(self, definitions: Iterable[object]) -> list[_FixtureValue]:
        return [self._values[fixture] for fixture in definitions if fixture in self._values]

    def _now(self) -> float:
        """A clock that stands still during recorded steps, so an outer step omits inner ones."""
        return self._clock() - self._recorded_seconds

    def _record(self, name: str, step: str, start: float) -> None:
        seconds = self._now() - start
        # A fixture that fakes the clock may seem to have taken decades.
        if _LEAST_SECONDS <= seconds < MOST_SECONDS:
            self._recorded_seconds += seconds
            self._current_steps[name, step] = rounded(seconds)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self) -> Generator[None, object, object]:
        """Steps are kept through a test's reruns, as its time is."""
        self._current_steps = {}
        return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if report.when == "teardown":
            active = _active_fixtures(getattr(item, "_request", None))
            needs = _needs_of(self._values_of(active.values()))
            steps = [[name, step, seconds] for (name, step), seconds in self._current_steps.items()]
            setattr(report, _REPORT_ATTRIBUTE, (plain_id(item), sorted(needs), steps))
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        result = getattr(report, _REPORT_ATTRIBUTE, None)
        if result is not None:
            test, needs, steps = result
            self._needs_by_test[test] = needs
            self._payments_by_test[test] = [
                Payment(name, step, test, seconds) for name, step, seconds in steps
            ]

    def entries(self, seconds: dict[str, float]) -> TimingEntries:
        """The tests' own `seconds`, with what was seen of their fixtures."""
        entries = TimingEntries(seconds, [], defaultdict(set))
        for test, needs in self._needs_by_test.items():
            entries.payments.extend(self._payments_by_test[test])
            for name in needs:
                entries.users[name].add(test)
        return entries


def _active_fixtures(request: object) -> Mapping[str, object]:
    """The definitions of the fixtures that the running test has got so far, by name."""
    return getattr(request, "_fixture_defs", {})


def _needs_of(values: list[_FixtureValue]) -> set[str]:
    return {name for value in values for name in value.needs}
