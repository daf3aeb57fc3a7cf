"""The places where a machine's calls are made: what they share, and the simplest two."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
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
