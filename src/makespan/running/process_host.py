"""A process of our own for one machine, which is replaced if it dies.

`ProcessPoolExecutor` would not do. It cannot end a call that is running, and where several pools
fork at once it can miss the death of its process, as a sibling then holds the pipe that it watches.
"""

import multiprocessing
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from makespan.running.execution import WorkerLostError

# A death closes the pipe at once, unless a child of the job holds it. Then it is seen this late.
_POLL_SECONDS = 0.5
# One fork at a time, so that no process inherits the end of a pipe that is meant for another.
_FORK_LOCK = threading.Lock()

Value = TypeVar("Value")


class ProcessHost:
    """A `Host` whose calls, results and errors are pickled."""

    def __init__(self) -> None:
        self._is_closed = False
        self._is_lost = False
        self._is_busy = False
        self._start()

    def connect(self) -> None:
        if self._is_lost:
            self._end(by_force=True)
            self._start()
            self._is_lost = False

    def call(self, function: Callable[[], Value]) -> Value:
        request = pickle.dumps(function)
        self._is_busy = True
        try:
            self._pipe.send_bytes(request)
            reply = self._receive()
        except (EOFError, OSError):
            self._is_lost = True
            raise WorkerLostError("its process died") from None
        finally:
            self._is_busy = False
        value: Value
        value, problem = pickle.loads(reply)
        if problem is not None:
            raise pickle.PickleError(problem)
        return value

    def close(self) -> None:
        """End the process: at once if it is in a call, and else in good order."""
        self._is_closed = True
        self._end(by_force=self._is_busy)

    def _start(self) -> None:
        with _FORK_LOCK:
            if self._is_closed:
                raise WorkerLostError("the run is over")
            self._pipe, theirs = multiprocessing.Pipe()
            self._process = multiprocessing.Process(target=_serve, args=(theirs, self._pipe))
            self._process.start()
            theirs.close()

    def _receive(self) -> bytes:
        while not self._pipe.poll(_POLL_SECONDS):
            if not self._process.is_alive():
                raise EOFError
        return self._pipe.recv_bytes()

    def _end(self, by_force: bool) -> None:
        with _FORK_LOCK:
            process = self._process
            if by_force:
                process.kill()
            else:
                with suppress(OSError):
                    self._pipe.send_bytes(b"")
        process.join()


def _serve(pipe: Connection, parents_end: Connection) -> None:
    """Answer each request with its value and None, or with None and what went wrong."""
    global _FORK_LOCK
    _FORK_LOCK = threading.Lock()  # it was held when this process was forked
    parents_end.close()
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while request := pipe.recv_bytes():
            try:
                reply = pickle.dumps((pickle.loads(request)(), None))
            except Exception as error:
                problem = f"the job or its result cannot pass between processes: {error}"
                reply = pickle.dumps((None, problem))
            pipe.send_bytes(reply)
