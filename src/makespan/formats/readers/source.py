"""From a path to text: the one place that opens and decodes input."""

import codecs
import os
import re
import sys
from typing import BinaryIO

from makespan.formats.readers import limits
from makespan.formats.readers.options import Options
from makespan.model.errors import InputError, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY = re.compile("[\udc80-\udcff]+")  # bytes that are not UTF-8, as Python escapes them
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, as in `zcat FILE | makespan solve -`",
    b"%PDF-": "a PDF, not a list of jobs",
}


def read_bytes(path: str) -> bytes:
    try:
        if path != "-":
            with open(path, "rb") as file:
                return _read_limited(file, os.fstat(file.fileno()).st_size)
        if sys.stdin is None:
            raise InputError("it is closed")
        return _read_limited(sys.stdin.buffer, 0)
    except (OSError, ValueError) as error:
        raise InputError(getattr(error, "strerror", None) or str(error)) from None


def _read_limited(file: BinaryIO, stated_size: int) -> bytes:
    blocks: list[bytes] = []
    size = 0
    while max(size, stated_size) <= limits.MAX_BYTES:
        block = file.read(max(stated_size - size, 1 << 20))
        if not block:
            return b"".join(blocks)
        blocks.append(block)
        size += len(block)
    raise limits.past_limit("bytes", limits.MAX_BYTES)


def decode(data: bytes, options: Options) -> str:
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"it is {what}")
    encoding = options.encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data, options)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not {encoding or 'UTF-8 or Windows-1252'} text; "
            f"name the encoding with {options.hint('encoding')}"
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown text encoding {shown(encoding)}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        advice = "; if it is from `du -0`, leave out the -0" if text.endswith("\0") else ""
        raise InputError(f"it is not text: line {line} has a NUL character{advice}")
    if max(text.count("\n"), text.count("\r")) > limits.MAX_ROWS:
        raise limits.past_limit("rows", limits.MAX_ROWS)
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if declared := re.match(rb"<\?xml[^>]* encoding=.([\w-]+)", data):
        return declared[1].decode()
    # UTF-16 without a mark: digits and separators have a zero in every other byte.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if abs(even - odd) * 8 > min(len(data), 4096):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes, options: Options) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    advice = f"if names look wrong, use {options.hint('encoding')}"
    valid = data.decode(errors="ignore")
    stray = len(data) - len(valid.encode())
    # Other encodings seldom form UTF-8 by chance, so this is two files joined, or a stray byte.
    if len(valid) - len(valid.encode("ascii", "ignore")) >= stray:
        options.notes.append(f"read as UTF-8, with Windows-1252 from line {line}; {advice}")
        return _STRAY.sub(_as_windows, data.decode(errors="surrogateescape"))
    text = data.decode("cp1252")
    options.notes.append(f"not UTF-8, so read as Windows-1252; {advice}")
    return text


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def split_lines(text: str) -> list[str]:
    """The lines that an editor shows. `str.splitlines` also breaks at other characters."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
