"""The lines on standard error by which `prove` and `worst-case` show that they are alive."""

import time

import click

_SECONDS_BETWEEN_LINES = 2  # often enough to watch, without flooding a log


class ProgressLines:
    """Keeps the time of a long search, and says when its next line is due."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._last_line = self._started

    def seconds(self) -> float:
        """How long the search has run."""
        return time.monotonic() - self._started

    def is_due(self) -> bool:
        """Whether the last line is old enough for another. In a short run that is never so."""
        return time.monotonic() >= self._last_line + _SECONDS_BETWEEN_LINES

    def write(self, line: str) -> None:
        """Print a line now, whether or not one is due."""
        self._last_line = time.monotonic()
        click.echo(line, err=True)
