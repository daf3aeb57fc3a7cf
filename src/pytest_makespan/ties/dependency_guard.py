"""Fails a test that pytest-dependency skips because its prerequisite is on another shard.

That takes a call of `depends()` that the plan did not foresee, such as one behind `getattr`. The
skip would hide whatever the test would have found.
"""

from collections.abc import Container, Generator
from typing import Protocol

import pytest

from pytest_makespan.ties.dependencies import has_automark, recorded_name, stores_of


class _DependencyManager(Protocol):
    """pytest-dependency's own object for the results of one scope."""

    scope: str
    results: Container[str]


class DependencyGuard:
    """The part of the plugin that watches skips. `elsewhere` has the other shards' tests."""

    def __init__(self, elsewhere: list[pytest.Item]) -> None:
        self._elsewhere = elsewhere

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: "pytest.CallInfo[None]"
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if not report.skipped or call.excinfo is None:
            return report
        for frame in call.excinfo.traceback:
            # The method that raises pytest-dependency's skip belongs to the scope's manager.
            if frame.name != "checkDepend":
                continue
            _, _, name = str(call.excinfo.value).partition(" depends on ")
            prerequisite = self._find_elsewhere(name, frame.locals["self"], item)
            if prerequisite is not None:
                report.outcome = "failed"
                report.longrepr = (
                    f"makespan: this test depends on {prerequisite.nodeid}, which is on another "
                    "shard. Mark both with @pytest.mark.makespan_together('a name')."
                )
        return report

    def _find_elsewhere(
        self, name: str, manager: _DependencyManager, dependent: pytest.Item
    ) -> pytest.Item | None:
        """The test on another shard that this manager would have recorded under `name`."""
        if name in manager.results:
            return None  # it ran here and did not pass, so the skip is right
        records_all = has_automark(dependent.config)
        own_stores = {store for store in stores_of(dependent) if store.scope == manager.scope}
        for other in self._elsewhere:
            mark = other.get_closest_marker("dependency")
            if mark is None and not records_all:
                continue
            has_name = recorded_name(mark, other.nodeid, manager.scope) == name
            if has_name and own_stores.intersection(stores_of(other)):
                return other
        return None
