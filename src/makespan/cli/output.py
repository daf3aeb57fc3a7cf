"""Writes results to standard output or a file, and notes to standard error."""

import os
import re
import shutil
import sys
from collections.abc import Iterable

import click

from makespan.cells.text import printable
from makespan.display.screen import Screen
from makespan.model.extras import require_extra
from makespan.plans.atomic import cannot_write, replacing, require_writable

PLOT_EXTENSIONS = (".png", ".svg", ".pdf")
INTERRUPTED = 130  # the exit status after Ctrl-C, as a shell has it
_MIN_WIDTH = 10  # in a narrower terminal, wrapping would break every word


def _path(_context: object, _option: object, path: str | None) -> str | None:
    return None if path == "-" else path


output_option = click.option(
    "-o", "--output", "path", metavar="FILE", callback=_path, help="Write to this file."
)


def note(message: str) -> None:
    """Tell the user something that is no part of the result."""
    click.echo(f"Note: {message}", err=True)


def screen(path: str | None = None) -> Screen:
    """What standard output can show, unless the text goes to `path`."""
    if path is not None:
        return Screen()
    wants_colour = not os.getenv("NO_COLOR") and os.getenv("TERM") != "dumb"
    width = shutil.get_terminal_size((Screen().width, 0)).columns
    # Python writes UTF-8 under LC_ALL=C, though the terminal is not known to take it.
    is_ascii = os.getenv("LC_ALL") in ("C", "POSIX")
    encoding = sys.stdout.encoding
    if is_ascii or not encoding:
        encoding = "ascii"
    return Screen(max(width, _MIN_WIDTH), encoding, wants_colour and sys.stdout.isatty())


def write(pieces: Iterable[str], path: str | None = None, encoding: str = "utf-8") -> None:
    """Write the text to `path`, atomically, or else to standard output."""
    encoded = (piece.encode(encoding, "backslashreplace") for piece in pieces)
    if path is not None:
        with replacing(path) as file:
            file.writelines(encoded)
        return
    try:
        sys.stdout.buffer.writelines(encoded)
        sys.stdout.buffer.flush()
    except OSError as error:
        discard_standard_output()
        if not isinstance(error, BrokenPipeError):
            raise cannot_write("standard output", error.strerror or str(error)) from None


def discard_standard_output() -> None:
    """Point standard output at the null device, after a write to it has failed.

    Python flushes once more as it exits, and would report the failure again.
    """
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def write_names(text: str) -> None:
    """Text with names from `read_names`, whose bytes need not be UTF-8."""
    if sys.stdout.isatty():
        write_data([text])
    else:  # Latin-1 passes each byte on as it is
        as_bytes = text.encode(errors="surrogateescape")
        write([as_bytes.decode("latin-1")], None, "latin-1")


def write_data(pieces: Iterable[str], path: str | None = None) -> None:
    """Text for programs, which is exact unless a terminal would act on what is in it."""
    if path is not None or not sys.stdout.isatty():
        write(pieces, path)
    else:
        write(map(_harmless, pieces), encoding=screen().encoding)


def _harmless(text: str) -> str:
    """The text with its control characters spelled out, but for tabs and line ends."""
    return re.sub(r"[^\t\n]+", lambda cell: printable(cell[0]), text)


def format_for(path: str | None, form: str | None, formats: dict[str, str]) -> str:
    """The format that was asked for, or else the one that `formats` has for the extension."""
    if form:
        return form
    _, extension = os.path.splitext(path or "")
    extension = extension.lower()
    if path and extension and extension not in formats:
        fix = "use --plot" if extension in PLOT_EXTENSIONS else "use one, or add --format"
        raise cannot_write(path, f"-o knows the extensions {', '.join(formats)}; {fix}")
    return formats.get(extension, "table")


def require_targets(source: str, output: str | None, plot: str | None) -> None:
    """Refuse, before any work is done, what could not or must not be written."""
    if plot is not None:
        require_plot(plot)
    if output and plot and os.path.realpath(output) == os.path.realpath(plot):
        raise cannot_write(plot, "-o and --plot both name it")
    for path in (output, plot):
        if path is not None:
            require_writable(path)
            if _is_input(path, source):
                raise cannot_write(path, "that would overwrite the input")


def require_plot(path: str) -> None:
    """Refuse a chart that could not be drawn."""
    if not path.lower().endswith(PLOT_EXTENSIONS):
        raise cannot_write(path, f"a plot's name must end in {', '.join(PLOT_EXTENSIONS)}")
    require_extra("plot")


def _is_input(path: str, source: str) -> bool:
    try:
        given = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.isfile(path) and os.path.samestat(given, os.stat(path))
    except (OSError, ValueError, AttributeError):
        return False
