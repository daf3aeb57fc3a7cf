"""The line that shows a search's progress, on a terminal only."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from makespan.cells.notation import Notation
from makespan.display.summary import percent
from makespan.model.schedule import Progress

# Often enough for a clock that shows tenths. A search that ends sooner draws nothing.
_REDRAW_SECONDS = 0.1


@contextmanager
def live_line(
    notation: Notation | None, label: str = ""
) -> Iterator[Callable[[Progress], None] | None]:
    """Gives the `progress` argument of `solve`, or with no `notation` that of `fewest_machines`.

    The clock runs on while nothing improves.
    """
    if not sys.stderr.isatty():
        yield None
        return
    started, done = time.perf_counter(), threading.Event()
    state = "searching"

    def update(progress: Progress) -> None:
        nonlocal state
        _, best, bound = progress
        what, show = ("makespan", notation.show) if notation else ("machines", Notation.PLAIN.show)
        gap = percent(best / bound - 1 if bound else 0)
        state = f"{what} {show(best)}  bound {show(bound)}  gap {gap}"

    def draw() -> None:
        drawn = 0
        while not done.wait(_REDRAW_SECONDS):
            line = f"{label}{time.perf_counter() - started:.1f} s  {state}"
            drawn = min(max(drawn, len(line)), shutil.get_terminal_size().columns - 1)
            print("\r" + line.ljust(drawn)[:drawn], end="", file=sys.stderr, flush=True)
        if drawn:  # two more cells for the ^C that a terminal echoes
            print("\r" + " " * (drawn + 2), end="\r", file=sys.stderr, flush=True)

    thread = threading.Thread(target=draw, daemon=True)
    thread.start()
    try:
        yield update
    finally:
        done.set()
        thread.join()
