"""Writes the shard's record: once with the plan, and at the end with what ran."""

from contextlib import suppress
from pathlib import Path

import pytest

from makespan import InputError
from makespan.sharding.records.files import parse_record, record_text, write_record
from makespan.sharding.records.record import RecordState, ShardRecord
from pytest_makespan.records.run_log import RunLog

_DRY_RUNS = ("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test")
# Under pytest-xdist the workers plan, and the controller alone knows all that ran. They send it
# their record under this key.
_WORKER_KEY = "makespan record"


class RecordWriter:
    """The part of the plugin that writes the record."""

    def __init__(self, config: pytest.Config, path: Path, log: RunLog) -> None:
        self._config = config
        self._path = path
        self._log = log
        self._record: ShardRecord | None = None
        self._failure: str | None = None

    def start(self, record: ShardRecord) -> None:
        """Write the plan at once, so that a shard that is killed can still be run again from it.

        Every worker writes it, since each has marked the record as stale when it started.
        """
        if hasattr(self._config, "workeroutput"):
            self._config.workeroutput[_WORKER_KEY] = record_text(record)
        else:
            self._record = record
        with suppress(InputError):  # the tests can still run, and the last write will tell
            write_record(self._path, record)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: object) -> None:
        output = getattr(node, "workeroutput", {})
        if self._record is None and _WORKER_KEY in output:
            self._record = parse_record(output[_WORKER_KEY])

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._record is None:
            return
        state = RecordState.FINISHED
        if any(self._config.getoption(option, None) for option in _DRY_RUNS):
            state = RecordState.COLLECTED
        record = self._record._replace(
            state=state,
            outcomes=self._log.outcomes(),
            collection_errors=sorted(self._log.collection_errors),
        )
        try:
            write_record(self._path, record)
        except InputError as error:
            self._failure = f"the record was not written: {error}"
            if session.exitstatus == pytest.ExitCode.OK:
                session.exitstatus = pytest.ExitCode.USAGE_ERROR

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if self._failure:
            terminalreporter.write_line(f"makespan: {self._failure}")
