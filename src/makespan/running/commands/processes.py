"""Starts jobs as processes, collects their output, and ends them with their children.

Each job leads a process group of its own, so one signal reaches all that it has started. Its
output goes straight into temporary files, so it takes none of our memory.
"""

import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from makespan.running.commands.template import Invocation

# How long a job has to clean up after SIGTERM, before it gets SIGKILL.
_GRACE_SECONDS = 2.0
_POLL_SECONDS = 0.02
# What a shell gives for a command that it cannot find, and for one that it cannot start.
_NOT_FOUND = 127
_NOT_STARTED = 126


@dataclass(frozen=True)
class Exit:
    """How a process ended.

    Attributes:
        status: Its exit status, or minus the signal that killed it.
        ended_by: "timeout" or "interrupt" if we ended it. It has then failed, whatever its status.
    """

    status: int
    ended_by: str | None = None

    @property
    def failure(self) -> str | None:
        """What went wrong in words, or None for a success."""
        if self.ended_by == "timeout":
            return "timed out"
        if self.ended_by == "interrupt":
            return "interrupted"
        if self.status < 0:
            return f"killed by signal {-self.status}"
        return f"exit status {self.status}" if self.status else None


class Output:
    """Two temporary files without names, for a job's standard output and standard error."""

    def __init__(self) -> None:
        self.stdout: IO[bytes] = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self.stderr: IO[bytes] = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115

    def close(self) -> None:
        """Delete both."""
        self.stdout.close()
        self.stderr.close()


class Processes:
    """The running jobs of one run on this computer. Several threads may use it at once."""

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout
        self._environment = dict(os.environ)
        self._lock = threading.Lock()
        self._ended_by: dict[int, str | None] = {}  # for each running job, by its process id
        self._starting = 0
        self._is_interrupted = False

    def run(self, invocation: Invocation, output: Output) -> Exit:
        """Run one process to its end."""
        try:
            process = self._start(invocation, output)
        except OSError as error:
            message = f"makespan: cannot run {invocation.arguments[0]!r}: {error.strerror}\n"
            output.stderr.write(message.encode(errors="backslashreplace"))
            return Exit(_NOT_FOUND if isinstance(error, FileNotFoundError) else _NOT_STARTED)
        if process is None:
            return Exit(-signal.SIGTERM, "interrupt")
        if self._timeout is None:
            status = process.wait()
        else:
            timer = threading.Timer(self._timeout, self._end, ([process.pid], "timeout"))
            timer.daemon = True
            timer.start()
            status = process.wait()
            timer.cancel()
            timer.join()  # if it has fired, until the job's children are gone too
        with self._lock:
            return Exit(status, self._ended_by.pop(process.pid))

    def interrupt(self) -> None:
        """End every running job, and start no other."""
        with self._lock:
            self._is_interrupted = True
        while self._starting:
            time.sleep(_POLL_SECONDS)
        with self._lock:
            running = list(self._ended_by)
        self._end(running, "interrupt")

    def _start(self, invocation: Invocation, output: Output) -> subprocess.Popen[bytes] | None:
        """Start the process, or return None if the run has been interrupted."""
        with self._lock:
            if self._is_interrupted:
                return None
            self._starting += 1
        try:
            process = subprocess.Popen(
                invocation.arguments,
                stdin=subprocess.DEVNULL,
                stdout=output.stdout,
                stderr=output.stderr,
                env=self._environment | invocation.variables,
                start_new_session=True,
            )
            with self._lock:
                self._ended_by[process.pid] = None
            return process
        finally:
            with self._lock:
                self._starting -= 1

    def _end(self, leaders: Collection[int], reason: str) -> None:
        with self._lock:
            groups = [leader for leader in leaders if leader in self._ended_by]
            self._ended_by.update(dict.fromkeys(groups, reason))
        groups = _signal(groups, signal.SIGTERM)
        give_up_at = time.monotonic() + _GRACE_SECONDS
        while groups and time.monotonic() < give_up_at:
            time.sleep(_POLL_SECONDS)
            groups = _signal(groups, 0)
        _signal(groups, signal.SIGKILL)


def _signal(groups: list[int], number: int) -> list[int]:
    """Send a signal, or with 0 none, to process groups. Returns those that still exist."""
    reached = []
    for group in groups:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, number)
            reached.append(group)
    return reached
