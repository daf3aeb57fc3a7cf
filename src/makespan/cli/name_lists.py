"""Reads a list of names, such as `ls` and `find -print0` write."""

import codecs
import sys

from makespan.cli.output import note
from makespan.model.errors import InputError
from makespan.readers.load import source_name


def read_names(path: str) -> list[str]:
    """The names in a file, or for "-" on standard input, without blank ones.

    They stand one a line, or end with NUL. Bytes that are not UTF-8 are kept as surrogates.
    """
    try:
        data = _read(path)
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # from PowerShell
            text = data.decode("utf-16")
        else:
            text = data.decode("utf-8-sig", "surrogateescape")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read the names from {source_name(path)}: {error}") from None
    names = text.split("\0") if "\0" in text else text.replace("\r\n", "\n").split("\n")
    return list(filter(str.strip, names))


def _read(path: str) -> bytes:
    if path != "-":
        with open(path, "rb") as file:
            return file.read()
    if sys.stdin is None:
        return b""
    if sys.stdin.isatty():
        note("reading names from the keyboard; end with Ctrl-D")
    return sys.stdin.buffer.read()
