"""Adds up how long each test took."""

from collections import defaultdict
from collections.abc import Generator
from typing import Any

import pytest

from pytest_makespan.groups import plain_id

# A test that fakes the clock can report a phase that took decades, or less than no time.
_LONGEST_PHASE = 10**6


class Stopwatch:
    """`seconds` has each test that ran to its end, set-up and teardown included."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._phases: defaultdict[object, dict[str | None, float]] = defaultdict(dict)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        """pytest-xdist's controller sees no items, so the plain id travels on the report."""
        report = yield
        if (test := plain_id(item)) != item.nodeid:
            report.makespan_id = test
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        run = report.nodeid, getattr(report, "worker_id", None)  # --dist=each runs it on each
        # The last report of a phase counts: a test's own call comes after its subtests' calls.
        if 0 <= report.duration < _LONGEST_PHASE:
            self._phases[run][report.when] = report.duration
        if report.when == "teardown":
            test = getattr(report, "makespan_id", report.nodeid)
            self.seconds[test] = sum(self._phases.pop(run, {}).values())
