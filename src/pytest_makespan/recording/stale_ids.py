"""Finds the stored ids of tests that were deleted, for storing to drop and the summary to name."""

from collections.abc import Sequence

import pytest

from makespan.cells.text import counted, printable
from makespan.sharding.matching.collected.ids import function_of
from makespan.sharding.timings.stored import Timings
from pytest_makespan.recording.collection import CollectionWatcher
from pytest_makespan.ties.groups import plain_id

# Under pytest-xdist only the workers collect. They send their findings to the controller.
_WORKER_KEY = "makespan_stale_ids"


class StaleIds:
    """The part of the plugin that compares the JSON timings with what their files now hold.

    `ids` is filled when the session ends. With `is_reported`, the summary names the *curable* ones,
    which storing would put right. The others are of functions that seem to get new ids in each run.
    """

    def __init__(
        self, watcher: CollectionWatcher, timings: Sequence[Timings], *, is_reported: bool
    ) -> None:
        self.ids: set[str] = set()
        self._curable: set[str] = set()
        self._watcher = watcher
        self._timings = [source for source in timings if not source.is_junit]
        self._is_reported = is_reported

    @pytest.hookimpl(tryfirst=True)  # before the timings are stored
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if not self._timings:
            return
        collected = self._watcher.ids()
        unknown: set[str] = set()
        for source in self._timings:
            unknown.update([test for test in source.seconds if test not in collected])
        suspects = self._watcher.within_whole_files(unknown)
        if suspects:
            self._judge(suspects, {plain_id(item) for item in self._watcher.items()})
        if hasattr(session.config, "workeroutput"):
            session.config.workeroutput[_WORKER_KEY] = (list(self.ids), list(self._curable))

    def _judge(self, suspects: list[str], collected: set[str]) -> None:
        new_tests = set(collected)
        for source in self._timings:
            new_tests.difference_update(source.seconds)
        for test in suspects:
            # pytest-split may have stored a test with its xdist group. That serves until we store.
            without_group, _, _ = test.rpartition("@")
            if test not in collected and without_group not in new_tests:
                self.ids.add(test)

        # A function that has only new ids probably gets others in every run, whatever is stored.
        renamed = set(map(function_of, new_tests))
        if renamed:
            renamed -= set(map(function_of, collected - new_tests))
        self._curable.update(test for test in self.ids if function_of(test) not in renamed)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: object) -> None:
        output = getattr(node, "workeroutput", {})
        ids, curable = output.get(_WORKER_KEY, ((), ()))
        self.ids.update(ids)
        self._curable.update(curable)

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if not self._is_reported or not self._curable:
            return
        named = printable(min(self._curable))
        if len(self._curable) > 1:
            named += f" and {len(self._curable) - 1:,} more"
        terminalreporter.write_line(
            f"makespan: the timings have {counted(len(self._curable), 'stale id')}, {named}; "
            "to drop such ids, run with --makespan-store, and after shards makespan merge-durations"
        )
