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
_CTRL_C_ECHO = "^C"  # a terminal writes this after the line, and it is erased with the line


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
    line = _ProgressLine(notation, label)
    thread = threading.Thread(target=line.draw_until_done, daemon=True)
    thread.start()
    try:
        yield line.update
    finally:
        line.done.set()
        thread.join()


class _ProgressLine:
    """The search's thread updates the text, and a second thread draws it."""

    def __init__(self, notation: Notation | None, label: str) -> None:
        self.done = threading.Event()
        self._objective = "makespan" if notation else "machines"
        self._notation = notation or Notation.PLAIN
        self._label = label
        self._started = time.perf_counter()
        self._status = "searching"

    def update(self, progress: Progress) -> None:
        gap = 0.0
        if progress.lower_bound:
            gap = progress.makespan / progress.lower_bound - 1
        best = self._notation.show(progress.makespan)
        bound = self._notation.show(progress.lower_bound)
        self._status = f"{self._objective} {best}  bound {bound}  gap {percent(gap)}"

    def draw_until_done(self) -> None:
        """Each line is padded to cover the one before, and the last is erased."""
        width = 0
        while not self.done.wait(_REDRAW_SECONDS):
            elapsed = time.perf_counter() - self._started
            text = f"{self._label}{elapsed:.1f} s  {self._status}"
            room = shutil.get_terminal_size().columns - 1  # a full line would wrap
            width = min(max(width, len(text)), room)
            _overwrite(text.ljust(width)[:width])
        if width:
            blanks = " " * (width + len(_CTRL_C_ECHO))
            _overwrite(blanks + "\r")


def _overwrite(text: str) -> None:
    print("\r" + text, end="", file=sys.stderr, flush=True)
