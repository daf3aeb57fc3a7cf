"""Starts jobs as processes, collects their output, and ends them with their children.

A job writes to pipes, which we drain into temporary files. It cannot be given the files themselves,
since a job that opens /dev/stderr would truncate what it has written.
"""

import errno
import math
import os
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import IO

from makespan.running.commands import sessions
from makespan.running.commands.template import Invocation

_BLOCK_BYTES = 1 << 16  # what a pipe holds, and the most of one stream that stays in memory
# A job's children may write for this long after it has ended, as `tee` in a pipeline does.
# One that stays in the background must not hold its machine for good.
_LINGER_SECONDS = 1.0
_POLL_MILLISECONDS = 100  # how soon the end of a job is seen if such a child holds its pipes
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
    """A job's standard output and standard error. Whatever is long goes to a temporary file."""

    def __init__(self) -> None:
        self.stdout: IO[bytes] = SpooledTemporaryFile(_BLOCK_BYTES)  # noqa: SIM115
        self.stderr: IO[bytes] = SpooledTemporaryFile(_BLOCK_BYTES)  # noqa: SIM115

    def close(self) -> None:
        """Delete both."""
        for stream in (self.stdout, self.stderr):
            with suppress(OSError):  # a full disk cannot take what is still buffered
                stream.close()


class Processes:
    """The running jobs of one run on this computer. Several threads may use it at once.

    A further process, the guard, ends the jobs if we are killed. Otherwise they would still be
    running when they are started again elsewhere, or by --resume.
    """

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout
        self._environment = dict(os.environ)
        self._state = threading.Condition()
        self._ended_by: dict[int, str | None] = {}  # for each running job, by its process id
        self._starting = 0
        self._is_interrupted = False
        self._guard = subprocess.Popen(
            [sys.executable, "-I", "-S", sessions.__file__],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def run(self, invocation: Invocation, output: Output) -> Exit:
        """Run one process to its end."""
        try:
            process = self._start(invocation)
        except OSError as error:
            return _not_started(invocation.arguments[0], error, output)
        if process is None:
            return Exit(-signal.SIGTERM, "interrupt")
        try:
            with process:
                self._wait(process, output)
        finally:
            self._tell_guard(-process.pid)
            with self._state:
                ended_by = self._ended_by.pop(process.pid)
        return Exit(process.returncode, ended_by)

    def interrupt(self) -> None:
        """End every running job, and start no other."""
        with self._state:
            self._is_interrupted = True
            self._state.wait_for(lambda: not self._starting)
            running = list(self._ended_by)
        self._end(running, "interrupt")

    def close(self) -> None:
        """Let the guard go. It first ends any job that is still running."""
        self._guard.communicate()

    def _start(self, invocation: Invocation) -> subprocess.Popen[bytes] | None:
        """Start the process, or return None if the run has been interrupted."""
        with self._state:
            if self._is_interrupted:
                return None
            self._starting += 1
        try:
            process = subprocess.Popen(
                invocation.arguments,
                bufsize=0,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=self._environment | invocation.variables,
                start_new_session=True,
            )
            self._tell_guard(process.pid)
            with self._state:
                self._ended_by[process.pid] = None
            return process
        finally:
            with self._state:
                self._starting -= 1
                self._state.notify_all()

    def _wait(self, process: subprocess.Popen[bytes], output: Output) -> None:
        timer = None
        if self._timeout is not None:
            timer = threading.Timer(self._timeout, self._end_if_running, [process])
            timer.daemon = True
            timer.start()
        try:
            _drain(process, output)
            process.wait()
        except OSError as error:
            sessions.end_sessions([process.pid])
            raise OSError(f"cannot keep its output: {error.strerror}") from None
        finally:
            if timer is not None:
                timer.cancel()
                timer.join()  # if it has fired, until the job's children are gone too

    def _end_if_running(self, process: subprocess.Popen[bytes]) -> None:
        if process.returncode is None:
            self._end([process.pid], "timeout")

    def _end(self, leaders: Collection[int], reason: str) -> None:
        with self._state:
            running = {leader for leader in leaders if leader in self._ended_by}
            self._ended_by.update(dict.fromkeys(running, reason))
        sessions.end_sessions(running)

    def _tell_guard(self, leader: int) -> None:
        assert self._guard.stdin is not None
        with suppress(OSError, ValueError):  # it has been killed, or let go
            self._guard.stdin.write(b"%d\n" % leader)


def _drain(process: subprocess.Popen[bytes], output: Output) -> None:
    """Copy from both pipes until they are closed, or the process has been gone for a while."""
    assert process.stdout is not None
    assert process.stderr is not None
    targets = {process.stdout.fileno(): output.stdout, process.stderr.fileno(): output.stderr}
    pipes = select.poll()
    for pipe in targets:
        pipes.register(pipe, select.POLLIN)
    give_up_at = math.inf
    is_overdue = False
    while targets and not is_overdue:
        # One more round follows the deadline, in case this thread was held up.
        is_overdue = time.monotonic() > give_up_at
        for pipe, _ in pipes.poll(_POLL_MILLISECONDS):
            if block := os.read(pipe, _BLOCK_BYTES):
                targets[pipe].write(block)
            else:
                pipes.unregister(pipe)
                del targets[pipe]
        if targets and give_up_at == math.inf and process.poll() is not None:
            give_up_at = time.monotonic() + _LINGER_SECONDS
    output.stdout.flush()
    output.stderr.flush()


def _not_started(program: str, error: OSError, output: Output) -> Exit:
    hint = "; a script needs a first line such as #!/bin/sh" if error.errno == errno.ENOEXEC else ""
    message = f"makespan: cannot run {program!r}: {error.strerror}{hint}\n"
    output.stderr.write(message.encode(errors="backslashreplace"))
    return Exit(_NOT_FOUND if isinstance(error, FileNotFoundError) else _NOT_STARTED)
