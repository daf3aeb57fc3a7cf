"""Adds up how long each test took."""

from collections.abc import Generator
from typing import Any

import pytest

from pytest_makespan.ties.groups import plain_id

# A test that fakes the clock can report a phase that took decades, or less than no time.
_LONGEST_PHASE = 10**6
# For each attempt at a test, the seconds of its set-up, call and teardown.
_ATTEMPTS = pytest.StashKey[list[dict[str, float]]]()


class Stopwatch:
    """`seconds` has each test that ran to its end, with set-up, teardown and reruns included."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        """Count a phase where its report is made: plugins that rerun tests do not log them all."""
        report = yield
        attempts = item.stash.setdefault(_ATTEMPTS, [])
        if report.when == "setup" or not attempts:
            attempts.append({})
        # The last report of a phase counts: a test's own call comes after its subtests' calls.
        if 0 <= report.duration < _LONGEST_PHASE:
            attempts[-1][report.when] = report.duration
        if report.when == "teardown":
            # pytest-xdist's controller sees no items, so the result travels on the report.
            report.makespan_timing = plain_id(item), sum(sum(a.values()) for a in attempts)
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if timing := getattr(report, "makespan_timing", None):
            self.seconds.update([timing])
