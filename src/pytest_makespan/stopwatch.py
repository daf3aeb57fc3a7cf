"""Adds up how long each test took."""

import re
from collections import defaultdict

import pytest

# A test that fakes the clock can report a phase that took decades, or less than no time.
_LONGEST_PHASE = 10**6
_GROUP_SUFFIX = re.compile(r"@[^@\]:]*$")


class Stopwatch:
    """`seconds` has each test that ran to its end, set-up and teardown included."""

    def __init__(self, config: pytest.Config) -> None:
        self.seconds: dict[str, float] = {}
        self._phases: defaultdict[str, dict[str | None, float]] = defaultdict(dict)
        self._config = config

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        # The last report of a phase counts: a test's own call comes after its subtests' calls.
        if 0 <= report.duration < _LONGEST_PHASE:
            self._phases[report.nodeid][report.when] = report.duration
        if report.when == "teardown":
            test = report.nodeid
            if self._config.getoption("dist", None) == "loadgroup":
                test = _GROUP_SUFFIX.sub("", test)  # pytest-xdist before 3.9 adds "@group" to ids
            self.seconds[test] = sum(self._phases.pop(report.nodeid, {}).values())
