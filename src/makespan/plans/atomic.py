"""Writes a file so that a failure leaves the old one whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from makespan.cells.text import printable
from makespan.model.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` if the block ends without an error."""
    try:
        with open(path, "wb") if _is_pipe_or_device(path) else _draft_of(path) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error.strerror or str(error)) from None


@contextmanager
def _draft_of(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """The draft lies in the same folder, since a rename is atomic only within a file system."""
    target = os.path.realpath(path)
    name = f".makespan-{os.urandom(6).hex()}.tmp"
    draft = os.path.join(os.path.dirname(target), name)
    try:
        with open(draft, "xb") as file:
            with suppress(FileNotFoundError):
                permissions = stat.S_IMODE(os.stat(target).st_mode)
                os.chmod(draft, permissions)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)


def _is_pipe_or_device(path: str | os.PathLike[str]) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def require_writable(path: str) -> None:
    """Fail now, before any work is done, where `replacing` would fail later."""
    if os.path.isdir(path):
        raise cannot_write(path, "it is a folder")
    if _is_pipe_or_device(path):
        return
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder):
        raise cannot_write(path, "its folder does not exist")
    is_read_only = os.path.exists(path) and not os.access(path, os.W_OK)
    if is_read_only or not os.access(folder, os.W_OK):
        raise cannot_write(path, "permission denied")


def cannot_write(path: str | os.PathLike[str], reason: str) -> InputError:
    """The error for a file that cannot be written."""
    return InputError(f"cannot write {printable(os.fspath(path))}: {reason}")
