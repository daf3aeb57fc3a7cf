"""Adds up how long each test took."""

from collections.abc import Generator

import pytest

from makespan.sharding.weights import MOST_SECONDS
from pytest_makespan.ties.groups import plain_id

# For each attempt at a test, the seconds of its set-up, call and teardown.
_ATTEMPTS = pytest.StashKey[list[dict[str, float]]]()
# pytest-xdist's controller sees no items, so a test's id and time travel on its last report.
_REPORT_ATTRIBUTE = "makespan_timing"


class Stopwatch:
    """`seconds` has each test that ran to its end, with set-up, teardown and reruns included."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Count a phase where its report is made: plugins that rerun tests do not log them all."""
        report = yield
        attempts = item.stash.setdefault(_ATTEMPTS, [])
        if report.when == "setup" or not attempts:
            attempts.append({})
        # A test that fakes the clock can report a phase that took decades, or less than no time.
        if 0 <= report.duration < MOST_SECONDS:
            # The last report of a phase counts: a test's own call comes after its subtests' calls.
            attempts[-1][report.when] = report.duration
        if report.when == "teardown":
            total = sum(sum(phases.values()) for phases in attempts)
            setattr(report, _REPORT_ATTRIBUTE, (plain_id(item), total))
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        timing = getattr(report, _REPORT_ATTRIBUTE, None)
        if timing is not None:
            test, seconds = timing
            self.seconds[test] = seconds
