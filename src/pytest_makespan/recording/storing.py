"""Writes the fresh timings when the session ends."""

from pathlib import Path

import pytest

from makespan import InputError
from makespan.cells.text import counted
from makespan.sharding.timings.stored import rounded, update_timings, write_timings
from pytest_makespan.recording.fixture_timer import FixtureTimer
from pytest_makespan.recording.stopwatch import Stopwatch

_DRY_RUNS = ("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test")


class Storing:
    """The part of the plugin that stores timings. With `merge`, other entries are kept."""

    def __init__(
        self, path: Path, stopwatch: Stopwatch, timer: FixtureTimer, *, merge: bool
    ) -> None:
        self._path = path
        self._stopwatch = stopwatch
        self._timer = timer
        self._merge = merge
        self._outcome: str | None = None

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if any(session.config.getoption(option, None) for option in _DRY_RUNS):
            return
        fresh = {test: rounded(time) for test, time in self._stopwatch.seconds.items()}
        # An empty shard still writes its file, which the next step of a CI job will look for.
        if self._merge and not fresh:
            return
        try:
            self._store(fresh)
        except (InputError, OSError) as error:
            self._outcome = f"the timings were not stored: {error}"
            if session.exitstatus == pytest.ExitCode.OK:
                session.exitstatus = pytest.ExitCode.USAGE_ERROR
        else:
            self._outcome = f"stored the timings of {counted(len(fresh), 'test')} in {self._path}"

    def _store(self, seconds: dict[str, float]) -> None:
        entries = self._timer.entries(seconds)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        if self._merge:
            update_timings(self._path, entries)
        else:
            write_timings(self._path, entries)

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if self._outcome:
            terminalreporter.write_line(f"makespan: {self._outcome}")
