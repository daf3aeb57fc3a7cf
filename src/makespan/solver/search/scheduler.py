"""Shares time among subsolvers, on one thread or several."""

import threading
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import TypeAlias

# A search as a generator. It yields after each slice, with the work spent since it last yielded.
Steps: TypeAlias = Generator[int, None, None]

_IDLE_SECONDS = 0.0002  # how long a thread waits when other threads have all the subsolvers


@dataclass(slots=True)
class Task:
    """A running subsolver, its share of the time, and what it has had, divided by that share."""

    steps: Steps
    share: int = 1
    used: int = 0


class Scheduler:
    """Shares work among tasks, by always running the idle one that is furthest behind its share.

    A slice is charged the work that it reports, or with a `clock` its nanoseconds, if those are
    more. So without a clock, the order of turns is the same on every machine.
    """

    def __init__(self, tasks: list[Task], clock: Callable[[], int] | None) -> None:
        self._tasks = tasks
        self._idle = list(tasks)
        self._running: set[int] = set()  # the threads that are in a slice
        self._clock = clock
        self._lock = threading.Lock()
        self._closed = False

    @property
    def finished(self) -> bool:
        """Whether every task has ended."""
        with self._lock:
            return not self._idle and not self._running

    def take_turn(self) -> int:
        """Run one slice on this thread, and return its work."""
        try:
            task = self._claim_task()
            if task is None:
                time.sleep(_IDLE_SECONDS)
                return 0
            started = self._now()
            work = next(task.steps, None)
            if work is None:  # the task has ended, and does not become idle again
                return 0
            charge = max(work, self._now() - started)
            task.used += charge // task.share
            with self._lock:
                self._idle.append(task)
            return work
        finally:
            self._running.discard(threading.get_ident())

    def close(self) -> None:
        """Wait for the slices that other threads are in, and end every task."""
        with self._lock:
            self._closed = True
        while self._running - {threading.get_ident()}:
            time.sleep(_IDLE_SECONDS)
        for task in self._tasks:
            task.steps.close()

    def _claim_task(self) -> Task | None:
        with self._lock:
            if self._closed or not self._idle:
                return None
            task = min(self._idle, key=lambda task: task.used)
            self._idle.remove(task)
            self._running.add(threading.get_ident())
            return task

    def _now(self) -> int:
        return 0 if self._clock is None else self._clock()


class Workers:
    """The threads beside the caller's. They take turns in every scheduler that is running."""

    def __init__(self, count: int) -> None:
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(count)]
        self._schedulers: list[Scheduler] = []
        self._started = False
        self._stopped = False
        self._failure: Exception | None = None

    def run(self, scheduler: Scheduler) -> Steps:
        """Yield after each of this thread's turns, until the tasks end or this is closed."""
        try:
            self._schedulers.append(scheduler)
            if not self._started:
                self._started = True
                for thread in self._threads:
                    thread.start()
            while self._failure is None and not scheduler.finished:
                yield scheduler.take_turn()
            if self._failure is not None:
                raise self._failure
        finally:
            self._schedulers.remove(scheduler)
            scheduler.close()

    def stop(self) -> None:
        """End the threads."""
        self._stopped = True
        for thread in self._threads:
            if thread.is_alive():
                thread.join()

    def _work(self) -> None:
        try:
            while not self._stopped:
                work = sum(scheduler.take_turn() for scheduler in self._schedulers.copy())
                if work == 0:  # let the other threads have the interpreter
                    time.sleep(0 if self._schedulers else _IDLE_SECONDS)
        except Exception as error:  # `run` raises it on the caller's thread
            self._failure = error
