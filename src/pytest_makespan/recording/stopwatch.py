"""Adds up how long each test took."""

from collections.abc import Generator
from dataclasses import dataclass, field

import pytest

from makespan.sharding.timings.outcomes import RunOutcome
from makespan.sharding.weights import MOST_SECONDS
from pytest_makespan.ties.groups import plain_id


@dataclass
class _Attempt:
    """One attempt at a test. The last report of a phase counts, as subtests report before it."""

    seconds: dict[str, float] = field(default_factory=dict)  # of its set-up, call and teardown
    has_failed: bool = False
    has_run: bool = False  # whether its call ended as expected, and not in a skip

    def outcome(self) -> RunOutcome:
        if self.has_failed:
            return RunOutcome.FAILED
        return RunOutcome.PASSED if self.has_run else RunOutcome.SKIPPED


_ATTEMPTS = pytest.StashKey[list[_Attempt]]()
# pytest-xdist's controller sees no items, so a test's id and time travel on its last report.
_REPORT_ATTRIBUTE = "makespan_timing"


class Stopwatch:
    """`seconds` has each test that ran to its end, with set-up, teardown and reruns included.

    `passing_seconds` has those whose last attempt passed, or failed as `xfail` expects, and
    `skipped` those that were skipped.
    """

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.passing_seconds: dict[str, float] = {}
        self.skipped: set[str] = set()

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Count a phase where its report is made: plugins that rerun tests do not log them all."""
        report = yield
        attempts = item.stash.setdefault(_ATTEMPTS, [])
        if report.when == "setup" or not attempts:
            attempts.append(_Attempt())
        attempt = attempts[-1]
        # A test that fakes the clock can report a phase that took decades, or less than no time.
        if 0 <= report.duration < MOST_SECONDS:
            attempt.seconds[report.when] = report.duration
        if report.failed:
            attempt.has_failed = True
        if report.when == "call":
            attempt.has_run = report.passed or _has_failed_as_marked(item, call, report)
        if report.when == "teardown":
            total = sum(sum(each.seconds.values()) for each in attempts)
            setattr(report, _REPORT_ATTRIBUTE, (plain_id(item), total, attempt.outcome().value))
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        timing = getattr(report, _REPORT_ATTRIBUTE, None)
        if timing is not None:
            test, seconds, outcome = timing
            self.seconds[test] = seconds
            if outcome == RunOutcome.PASSED:
                self.passing_seconds[test] = seconds
            elif outcome == RunOutcome.SKIPPED:
                self.skipped.add(test)


def _has_failed_as_marked(
    item: pytest.Item, call: pytest.CallInfo[None], report: pytest.TestReport
) -> bool:
    """A call of `pytest.xfail()` cuts a test short, as a skip does.

    pytest also makes that call itself, once a test has failed as unittest's decorator expects.
    """
    if not hasattr(report, "wasxfail"):
        return False
    if call.excinfo is None or not call.excinfo.errisinstance(pytest.xfail.Exception):
        return True
    if not isinstance(item, pytest.Function):
        return False
    method = getattr(item.cls, item.originalname, None)
    owners = (item.cls, method)
    return any(getattr(owner, "__unittest_expecting_failure__", False) for owner in owners)
