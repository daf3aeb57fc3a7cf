"""Shares time among searches, on one thread or several."""

import threading
import time
from dataclasses import dataclass

from makespan.search.context import Search


@dataclass(slots=True)
class Entrant:
    """A search, its share of the time, and what it has had, divided by that share."""

    search: Search
    share: int = 1
    used: int = 0


class Turns:
    """Always runs the idle search that is furthest behind its share.

    Slices are charged by the clock, or by the work that they report where the order of turns must
    be the same on every machine.
    """

    def __init__(self, entrants: list[Entrant], by_clock: bool) -> None:
        self._idle = entrants
        self._by_clock = by_clock
        self._lock = threading.Lock()
        self._stop = False
        self._failure: Exception | None = None

    def run(self, threads: int) -> Search:
        """Yield the calling thread's work after each of its turns, until it is closed."""
        others = [threading.Thread(target=self._work, daemon=True) for _ in range(threads - 1)]
        try:
            for thread in others:
                thread.start()
            while self._failure is None:
                yield self._turn()
            raise self._failure
        finally:
            self._stop = True
            for thread in others:
                if thread.is_alive():
                    thread.join()

    def _work(self) -> None:
        try:
            while not self._stop:
                self._turn()
        except Exception as error:
            self._failure = error

    def _turn(self) -> int:
        with self._lock:
            entrant = min(self._idle, key=lambda entrant: entrant.used)
            self._idle.remove(entrant)
        started = time.perf_counter_ns()
        work = next(entrant.search, None)
        if work is None:
            return 0
        charge = time.perf_counter_ns() - started if self._by_clock else work
        entrant.used += max(charge, work) // entrant.share
        with self._lock:
            self._idle.append(entrant)
        return work
