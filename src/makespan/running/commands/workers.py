"""Workers that run a job's command: on this computer, or on a worker of a Dask cluster."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from makespan.running.commands.processes import Exit, Output, Processes
from makespan.running.commands.template import Invocation, Template
from makespan.running.execution import Outcome
from makespan.running.hosts import Host

# A remote job's output comes back in pieces of this size, so that memory stays bounded.
_PIECE_BYTES = 1 << 22


class Completed(NamedTuple):
    """A command that has ended. Whoever reads its output closes it."""

    exit: Exit
    output: Output


class CommandFailedError(Exception):
    """A job's command did not succeed."""


class CommandWorker:
    """Runs one machine's commands, by a function such as `Processes.run`."""

    def __init__(
        self,
        template: Template,
        names: Sequence[str],
        machine: int,
        host: Host,
        run: Callable[[Invocation, Output], Exit],
    ) -> None:
        self._template = template
        self._names = names
        self._machine = machine
        self._host = host
        self._run = run

    def connect(self) -> None:
        self._host.connect()

    def attempt(self, job: int) -> Outcome[Completed]:
        invocation = self._template.invocation(self._names[job], self._machine)
        output = Output()
        try:
            ending = self._run(invocation, output)
        except BaseException:
            output.close()
            raise
        error = CommandFailedError(ending.failure) if ending.failure else None
        return Outcome(Completed(ending, output), error)


class _Piece(NamedTuple):
    stdout: bytes
    stderr: bytes

    @property
    def may_have_more(self) -> bool:
        return max(len(self.stdout), len(self.stderr)) == _PIECE_BYTES


class _Station:
    """What a remote worker keeps for one run: its running job, and the output still to fetch."""

    def __init__(self, timeout: float | None) -> None:
        self.processes = Processes(timeout)
        self.output: Output | None = None


_STATIONS: dict[str, _Station] = {}  # in a remote worker's process, by the key of the run
_STATIONS_LOCK = threading.Lock()


class RemoteProcesses:
    """Does what `Processes` does, but on another host. `key` is unique to the run and the host."""

    def __init__(self, host: Host, key: str, timeout: float | None) -> None:
        self._host = host
        self._key = key
        self._timeout = timeout

    def run(self, invocation: Invocation, output: Output) -> Exit:
        """Run one process there, and fetch its output."""
        ending, piece = self._host.call(partial(_run_there, self._key, self._timeout, invocation))
        while True:
            output.stdout.write(piece.stdout)
            output.stderr.write(piece.stderr)
            if not piece.may_have_more:
                return ending
            piece = self._host.call(partial(_next_piece, self._key))

    @property
    def interruption(self) -> Callable[[], None]:
        """A function that ends the running job when it is called on the host."""
        return partial(_interrupt_there, self._key)

    @property
    def release(self) -> Callable[[], None]:
        """A function that frees what the host has kept for the run, when it is called there."""
        return partial(_release_there, self._key)


def _station(key: str, timeout: float | None) -> _Station:
    with _STATIONS_LOCK:
        if key not in _STATIONS:
            _STATIONS[key] = _Station(timeout)
        return _STATIONS[key]


def _run_there(key: str, timeout: float | None, invocation: Invocation) -> tuple[Exit, _Piece]:
    station = _station(key, timeout)
    station.output = output = Output()
    ending = station.processes.run(invocation, output)
    output.stdout.seek(0)
    output.stderr.seek(0)
    return ending, _next_piece(key)


def _next_piece(key: str) -> _Piece:
    output = _STATIONS[key].output
    assert output is not None
    piece = _Piece(output.stdout.read(_PIECE_BYTES), output.stderr.read(_PIECE_BYTES))
    if not piece.may_have_more:
        output.close()
    return piece


def _interrupt_there(key: str) -> None:
    # A job that is still on its way to this host then finds the run interrupted.
    _station(key, None).processes.interrupt()


def _release_there(key: str) -> None:
    if (station := _STATIONS.pop(key, None)) is not None:
        station.processes.close()
