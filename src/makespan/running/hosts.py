"""The places where a machine's calls are made: its thread, a process, or any executor."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from typing import Protocol, TypeVar

from makespan.running.execution import WorkerLostError

Value = TypeVar("Value")


class Host(Protocol):
    """One lasting worker. `connect` and `call` block, and may raise `WorkerLostError`."""

    def connect(self) -> None:
        """Return once it can take a call: at the start, and after it was lost."""

    def call(self, function: Callable[[], Value]) -> Value:
        """Call the function there."""


class ThreadHost:
    """The machine's own thread."""

    def connect(self) -> None:
        pass

    def call(self, function: Callable[[], Value]) -> Value:
        return function()


class ExecutorHost:
    """A caller's executor. One that has broken stays so."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def connect(self) -> None:
        self.call(bool)  # any call will do: it returns once the executor is up and free

    def call(self, function: Callable[[], Value]) -> Value:
        try:
            future = self._executor.submit(function)
        except RuntimeError as error:  # it is broken, or has been shut down
            raise WorkerLostError(str(error)) from error
        try:
            return future.result()
        except BrokenExecutor as error:
            raise WorkerLostError("its worker died") from error


class ProcessHost(ExecutorHost):
    """A process of our own, which is replaced if it dies."""

    def __init__(self) -> None:
        self._is_closed = False
        self._start()

    def connect(self) -> None:
        try:
            super().connect()
        except WorkerLostError:
            if self._is_closed:
                raise
            self._start()
            super().connect()

    def close(self, wait: bool) -> None:
        """Let the process end after its present call."""
        self._is_closed = True
        self._executor.shutdown(wait=wait, cancel_futures=True)

    def _start(self) -> None:
        self._executor = ProcessPoolExecutor(max_workers=1)
        self._executor.submit(bool)  # starts the process
