"""Notes which tests ran to their end, and which files could not be collected.

A test has run once it has an outcome and has been torn down. So one that was skipped or failed has
run, and one that crashed its process or was interrupted has not. The attempts of a plugin that
reruns failures are one run, as they all lie within one call of `pytest_runtest_protocol`.
"""

from collections.abc import Generator
from typing import NamedTuple

import pytest

# pytest-xdist's controller sees only reports, so the number of the run travels on those.
_REPORT_ATTRIBUTE = "makespan_run"
_OUTCOMES = ("passed", "failed", "skipped")


class _TestRun(NamedTuple):
    """One run of a test, with all its attempts."""

    test: str
    worker: str
    number: int


class RunLog:
    """The part of the plugin that watches reports. It is there from the start of collection."""

    def __init__(self) -> None:
        self.collection_errors: set[str] = set()
        self._runs_started = 0
        self._open: dict[_TestRun, str] = {}  # outcomes that await their teardown
        self._ended: dict[_TestRun, str] = {}

    def outcomes(self) -> dict[str, list[str]]:
        """The tests with each outcome, once for each run, in the order in which they ended."""
        tests: dict[str, list[str]] = {outcome: [] for outcome in _OUTCOMES}
        for run, outcome in self._ended.items():
            tests[outcome].append(run.test)
        return tests

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.collection_errors.add(report.nodeid or "the session")

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self) -> Generator[None, object, object]:
        self._runs_started += 1
        return (yield)

    @pytest.hookimpl(tryfirst=True)  # before a worker sends the report away
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not hasattr(report, _REPORT_ATTRIBUTE):
            setattr(report, _REPORT_ATTRIBUTE, self._runs_started)
        worker = getattr(report, "worker_id", "")
        run = _TestRun(report.nodeid, worker, getattr(report, _REPORT_ATTRIBUTE))

        if report.outcome not in _OUTCOMES:  # such as "rerun": another attempt is to follow
            self._open.pop(run, None)
        elif report.when == "teardown":
            if run in self._open:
                outcome = self._open.pop(run)
                self._ended[run] = "failed" if report.failed else outcome
        elif report.when == "call" or (report.when == "setup" and not report.passed):
            self._open[run] = report.outcome
