"""Writes the fresh timings when the session ends."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pytest

from makespan import InputError
from makespan.cells.text import counted
from makespan.sharding.timings.history_entries import TimingsFile
from makespan.sharding.timings.merging import rounded
from makespan.sharding.timings.stored import Timings, update_timings, write_timings
from pytest_makespan.recording.fixture_timer import FixtureTimer
from pytest_makespan.recording.stale_ids import StaleIds
from pytest_makespan.recording.stopwatch import Stopwatch

_DRY_RUNS = ("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test")


class Destination(NamedTuple):
    """Where and how to store. A shard's file holds one run, and is merged later."""

    path: Path
    is_for_shard: bool
    history: int | None


class Storing:
    """The part of the plugin that stores timings. `earlier` has those that the run began with."""

    def __init__(
        self,
        destination: Destination,
        earlier: Sequence[Timings],
        stopwatch: Stopwatch,
        timer: FixtureTimer,
        stale: StaleIds,
    ) -> None:
        self._destination = destination
        self._earlier = earlier
        self._stopwatch = stopwatch
        self._timer = timer
        self._stale = stale
        self._outcome: str | None = None

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if any(session.config.getoption(option, None) for option in _DRY_RUNS):
            return
        run = self._this_run()
        # An empty shard still writes its file, which the next step of a CI job will look for.
        if not (run.entries.seconds or run.deleted or self._destination.is_for_shard):
            return
        try:
            self._store(run)
        except (InputError, OSError) as error:
            self._outcome = f"the timings were not stored: {error}"
            if session.exitstatus == pytest.ExitCode.OK:
                session.exitstatus = pytest.ExitCode.USAGE_ERROR

    def _this_run(self) -> TimingsFile:
        measured = self._stopwatch.seconds | self._stopwatch.passing_seconds
        seconds = {test: rounded(time) for test, time in measured.items()}
        not_passed = seconds.keys() - self._stopwatch.passing_seconds.keys()
        run = TimingsFile(
            entries=self._timer.entries(seconds),
            history=self._destination.history,
            not_passed=not_passed,
            skips=dict.fromkeys(self._stopwatch.skipped & not_passed, 1),
            deleted=self._stale.ids - seconds.keys(),
        )
        self._restore_earlier_times(run)
        return run

    def _restore_earlier_times(self, run: TimingsFile) -> None:
        """Give each test that did not pass the time that it had, if that came from a pass.

        Merging sees to this within one file. But the new file may be laid over the others by a
        tool that knows nothing of failures.
        """
        restored = set()
        for source in self._earlier:
            for test in run.not_passed - source.not_passed:
                if source.seconds.get(test):
                    run.entries.seconds[test] = rounded(source.seconds[test])
                    restored.add(test)
        payments = run.entries.payments
        payments[:] = [payment for payment in payments if payment.test not in restored]

    def _store(self, run: TimingsFile) -> None:
        path = self._destination.path
        path.parent.mkdir(parents=True, exist_ok=True)
        dropped = 0
        if self._destination.is_for_shard:
            write_timings(path, run)
        else:
            dropped = update_timings(path, [run])

        tests = counted(len(run.entries.seconds), "test")
        self._outcome = f"stored the timings of {tests} in {path}"
        if run.not_passed:
            self._outcome += f"; kept any earlier time of {len(run.not_passed):,} that did not pass"
        if dropped:
            self._outcome += f"; dropped {counted(dropped, 'stale id')}"

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if self._outcome:
            terminalreporter.write_line(f"makespan: {self._outcome}")
