"""The bar that shows a run's progress and the time left, on a terminal only."""

import sys
import time
from collections.abc import Callable

from makespan.cells.notation import Notation

# Often enough to look alive, and seldom enough to cost nothing beside thousands of short jobs.
_REDRAW_SECONDS = 0.1


class RunBar:
    """Drawn on standard error by the caller's own thread, so it never crosses a job's output."""

    def __init__(self, total: int, seconds_left: Callable[[], float | None]) -> None:
        self._total = total
        self._seconds_left = seconds_left
        self._started = time.perf_counter()
        self._drawn_at = self._started
        self._is_mid_line = False
        self._bar = _Bar(total) if sys.stderr and sys.stderr.isatty() else None

    def update(self, done: int, failed: int) -> None:
        """Draw the bar if that is due."""
        now = time.perf_counter()
        if self._bar is None or now - self._drawn_at < _REDRAW_SECONDS:
            return
        self._drawn_at = now
        if self._is_mid_line:
            print(file=sys.stderr)
            self._is_mid_line = False
        parts = [f"{done:,}/{self._total:,} jobs"]
        if failed:
            parts.append(f"{failed:,} failed")
        parts.append(f"{_clock(now - self._started)} so far")
        if (left := self._seconds_left()) is not None:
            parts.append(f"about {_clock(left)} left")
        self._bar.draw(done, ", ".join(parts))

    def hide(self) -> None:
        """Erase the bar, until the next update."""
        if self._bar is not None:
            self._bar.erase()

    def after_output(self, ends_line: bool) -> None:
        """Take note of a line that a job has left unfinished, which the bar must not overwrite."""
        self._is_mid_line = not ends_line


class _Bar:
    def __init__(self, total: int) -> None:
        from rich.console import Console  # slow to import, and needed only on a terminal
        from rich.progress import BarColumn, Progress, TextColumn

        self._progress = Progress(
            BarColumn(bar_width=20),
            TextColumn("{task.description}"),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._task = self._progress.add_task("", total=total)

    def draw(self, done: int, text: str) -> None:
        self._progress.update(self._task, completed=done, description=text)
        self._progress.start()
        self._progress.refresh()
        self._progress.console.show_cursor()  # or it would stay hidden if we are killed

    def erase(self) -> None:
        if self._progress.live.is_started:
            self._progress.stop()


def _clock(seconds: float) -> str:
    return Notation.WORDS.show(round(seconds))
