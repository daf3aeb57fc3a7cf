"""Appends to the log of `makespan run`. `readers.formats.run_log` reads it.

A run begins its first line before it plans or starts any job, and completes it with the first
attempt. So even a run that is killed before any job has ended is the log's last run, and resuming
cannot mistake the successes of the run before for its own.
"""

import json
import os
import shlex
import stat
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from makespan.cells.text import printable
from makespan.model.errors import InputError, NoPlanError
from makespan.plans.atomic import cannot_write
from makespan.readers.formats.run_log import (
    FORMAT_VERSION,
    CommandLog,
    JobKey,
    LoggedRun,
    parse_log,
)
from makespan.running.commands.template import Template
from makespan.running.commands.workers import Completed
from makespan.running.execution import JobAttempt

_DIGITS = 6  # microseconds


class OpenLog:
    """The log of the present run, which may have none.

    Attributes:
        past: What it held before.
        succeeded: If the run is resumed, the machine of each job that has succeeded in it.
    """

    def __init__(self, path: str | None, writer: "_LogWriter | None") -> None:
        self.path = path
        self.past = CommandLog() if path is None else _read_log(path)
        self.is_resumed = False
        self.succeeded: dict[JobKey, int] = {}
        self._writer = writer

    @property
    def failure(self) -> str | None:
        """Why some lines are not yet written, or None if all are."""
        return None if self._writer is None else self._writer.failure

    def begin(self, template: Template, resume: bool) -> None:
        """Continue the last run if that is asked for and there is one, or else start a new one."""
        run = self.past.last_run
        if resume and run is not None:
            _require_same_command(run, template)
            self.is_resumed = True
            for attempt in self.past.attempts:
                if attempt.ok and attempt.run.id == run.id:
                    self.succeeded[attempt.job] = attempt.machine
        else:
            began = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
            run = LoggedRun(f"{began}-{os.urandom(4).hex()}", tuple(template.words), template.shell)
        if self._writer is not None:
            self._writer.begin(run)

    def record(self, attempt: JobAttempt[Completed], job: JobKey, speed: float) -> None:
        """Add the line of one attempt, made on a machine of this speed."""
        if self._writer is not None:
            self._writer.record(attempt, job, speed)


@contextmanager
def open_log(
    path: str | None, template: Template, resume: bool, read_only: bool
) -> Iterator[OpenLog]:
    """Begin a run in the log. One that is refused for bad input leaves the log as it was."""
    if path is None or read_only:
        log = OpenLog(path, None)
        log.begin(template, resume)
        yield log
        return
    with closing(_LogWriter(path)) as writer:
        log = OpenLog(path, writer)
        log.begin(template, resume)
        try:
            yield log
        except (InputError, NoPlanError):
            writer.retract()
            raise
        if log.is_resumed:
            writer.retract()
    if writer.failure is not None:
        raise cannot_write(path, f"{writer.failure}; --resume would repeat the last jobs")


def _require_same_command(run: LoggedRun, template: Template) -> None:
    if run.command != tuple(template.words) or run.shell != template.shell:
        option = "--shell " if run.shell else ""
        before = printable(f"{option}-- {shlex.join(run.command)}")
        raise InputError(
            f"--resume: the log's last run had another command, `{before}`; "
            "give the same, or leave out --resume to start a new run"
        )


def _read_log(path: str) -> CommandLog:
    """What the log holds so far. A file that is missing, or a device, holds nothing."""
    if not os.path.isfile(path):
        return CommandLog()
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as lines:
            return parse_log(lines)
    except OSError as error:
        raise InputError(f"cannot read {printable(path)}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{printable(path)}: {error}") from None


class _LogWriter:
    """One run's lines. What a full disk refuses is kept, and written as soon as it can be.

    Attributes:
        failure: Why some lines are not yet written, or None if all are.
    """

    def __init__(self, path: str) -> None:
        """Open the log, and keep other runs from using it."""
        self.path = path
        self.failure: str | None = None
        self._run_fields = ""
        self._unwritten = b""
        self._size_before = 0
        self._has_open_line = False
        try:
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise cannot_write(path, error.strerror or str(error)) from None
        if not self._lock():
            self._file.close()
            raise cannot_write(path, "another run is using it")

    def begin(self, run: LoggedRun) -> None:
        """Make this run the log's last. Raises `InputError` if that cannot be written."""
        fields = {
            "format_version": FORMAT_VERSION,
            "run": run.id,
            "command": run.command,
            "shell": run.shell,
        }
        self._run_fields = json.dumps(fields).removesuffix("}")
        self._size_before = os.fstat(self._file.fileno()).st_size
        if not self._is_regular():  # nothing is resumed from a pipe, and others may write to it
            return
        self._has_open_line = True
        line_break = "\n" if self._ends_within_a_line() else ""
        self._write(line_break + self._run_fields)
        if (failure := self.failure) is not None:
            self.retract()
            raise cannot_write(self.path, failure)

    def record(self, attempt: JobAttempt[Completed], job: JobKey, speed: float) -> None:
        """Add the line of one attempt."""
        outcome = attempt.outcome
        fields: dict[str, object] = {"job": job.name}
        if job.copy > 1:
            fields["copy"] = job.copy
        fields["attempt"] = attempt.number
        fields["machine"] = attempt.machine
        if speed != 1:
            fields["speed"] = speed
        fields["start"] = round(attempt.start, _DIGITS)
        fields["seconds"] = round(attempt.end - attempt.start, _DIGITS)
        fields["status"] = None if outcome.value is None else outcome.value.exit.status
        fields["ok"] = outcome.error is None
        if outcome.error is not None:
            fields["error"] = str(outcome.error)

        beginning = "" if self._has_open_line else self._run_fields
        self._has_open_line = False
        self._write(f"{beginning}, {json.dumps(fields).removeprefix('{')}\n")

    def retract(self) -> None:
        """Leave the log as it was, if the run has not come as far as an attempt."""
        if self._has_open_line:
            with suppress(OSError):
                self._file.truncate(self._size_before)
            self._has_open_line = False
            self._unwritten = b""
            self.failure = None

    def close(self) -> None:
        """Close the file. A run without any attempt keeps a line with only its own fields."""
        self._write("}\n" if self._has_open_line else "")
        self._file.close()

    def _is_regular(self) -> bool:
        return stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)

    def _lock(self) -> bool:
        if not self._is_regular():
            return True
        import fcntl  # which Windows lacks, where --help must still work

        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError:  # some network file systems have no locks
            pass
        return True

    def _ends_within_a_line(self) -> bool:
        if not self._size_before:
            return False
        self._file.seek(-1, os.SEEK_END)
        return self._file.read(1) != b"\n"

    def _write(self, text: str) -> None:
        self._unwritten += text.encode("ascii")
        try:
            while self._unwritten:
                written = self._file.write(self._unwritten)
                self._unwritten = self._unwritten[written:]
        except OSError as error:
            self.failure = error.strerror or str(error)
        else:
            self.failure = None
