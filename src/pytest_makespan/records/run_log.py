"""Notes which tests ran to their end, and which files could not be collected.

A test has run once it has an outcome and has been torn down. So one that was skipped or failed has
run, and one that crashed its process or was interrupted has not. The attempts of a plugin that
reruns failures are one run, as they all lie within one call of `pytest_runtest_protocol`.
"""

from collections.abc import Generator
from typing import NamedTuple

import pytest

# A test's id and the number of its run. A conftest.py may put a title in the place of the id, in
# the report or in the item, so the id is noted before the test starts.
_RUN = pytest.StashKey[tuple[str, int]]()
# pytest-xdist's controller sees only reports, so the two travel on those.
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
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        self._runs_started += 1
        item.stash[_RUN] = (item.nodeid, self._runs_started)
        return (yield)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if _RUN in item.stash:
            setattr(report, _REPORT_ATTRIBUTE, item.stash[_RUN])
        return report

    @pytest.hookimpl(tryfirst=True)  # before a worker sends the report away
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not hasattr(report, _REPORT_ATTRIBUTE):  # a plugin made the report by itself
            setattr(report, _REPORT_ATTRIBUTE, (report.nodeid, self._runs_started))
        test, number = getattr(report, _REPORT_ATTRIBUTE)
        run = _TestRun(test, getattr(report, "worker_id", ""), number)

        if report.outcome not in _OUTCOMES:  # such as "rerun": another attempt is to follow
            self._open.pop(run, None)
        elif report.when == "teardown":
            if run in self._open:
                outcome = self._open.pop(run)
                self._ended[run] = "failed" if report.failed else outcome
        elif report.when == "call" or (report.when == "setup" and not report.passed):
            # The test's own report may say that it passed, after one of its subtests failed.
            has_failed = self._open.get(run) == "failed"
            if not has_failed:
                self._open[run] = report.outcome
