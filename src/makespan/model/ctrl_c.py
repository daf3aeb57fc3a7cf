"""Keeps a Ctrl-C from being lost.

Python raises `KeyboardInterrupt` in whatever code is running. A destructor or a weak reference's
callback can only print that exception, and an extension module that is being imported turns it into
an `ImportError`. Either way the search would go on as if no key had been pressed.

Nothing here acts where Ctrl-C is ignored, or on any thread but the main one, which is the only one
that is interrupted.
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import TypeAlias

Handler: TypeAlias = Callable[[int, FrameType | None], object]


class CtrlCNote:
    """Whether Ctrl-C has been pressed. A signal handler sets this, and so it has no lock."""

    was_pressed = False


@contextmanager
def ctrl_c_postponed() -> Iterator[None]:
    """Let a Ctrl-C that arrives during the block take effect only after it."""
    note = CtrlCNote()

    def handle(number: int, frame: FrameType | None) -> None:
        note.was_pressed = True

    try:
        with _handled_by(handle):
            yield
    finally:
        if note.was_pressed:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def ctrl_c_noted() -> Iterator[CtrlCNote]:
    """Ctrl-C acts as before. If that raises `KeyboardInterrupt`, it is also noted."""
    note = CtrlCNote()
    usual_handler = signal.getsignal(signal.SIGINT)

    def handle(number: int, frame: FrameType | None) -> None:
        assert callable(usual_handler)
        try:
            usual_handler(number, frame)
        except KeyboardInterrupt:
            note.was_pressed = True
            raise

    with _handled_by(handle):
        yield note


@contextmanager
def _handled_by(handler: Handler) -> Iterator[None]:
    """Put the handler in place of the present one, if that is a function and may be replaced."""
    usual_handler = signal.getsignal(signal.SIGINT)
    try:
        if callable(usual_handler):
            with suppress(ValueError):  # this is not the main thread
                signal.signal(signal.SIGINT, handler)
        yield
    finally:
        if signal.getsignal(signal.SIGINT) is handler:  # or else the program has set another since
            signal.signal(signal.SIGINT, usual_handler)
