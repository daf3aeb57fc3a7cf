"""From a path to text: the one place that opens and decodes input."""

import codecs
import os
import re
import sys
from collections import deque
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any, BinaryIO

from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.syntax.json_text import STARTS_LIKE_JSON, parse, require_within_limits
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import SAMPLE

_BLOCK = 1 << 22  # bytes read at a time: few blocks in the largest file, and little memory in one
_HEAD = 1 << 18  # characters that a format is recognised by: twice the longest cell
_BREAKS = '\n\r\t ,;|"<'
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


class Source:
    """An input file, and the views of it that formats recognise it by. Each is made when asked."""

    def __init__(self, path: str, options: Options) -> None:
        self.extension = os.path.splitext(path)[1].lower()
        self._options = options
        self._blocks = _read_blocks(path)
        self.signature = self._blocks[0][:8] if self._blocks else b""

    def take_bytes(self) -> bytes:
        """The contents of a file that is not text. They can be taken once."""
        return b"".join(_drained(self._blocks))

    @cached_property
    def text(self) -> str:
        """The whole file, decoded."""
        for start, what in _NOT_TEXT.items():
            if self.signature.startswith(start):
                raise InputError(f"it is {what}")
        text = _decode(self._blocks, self._options)
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            advice = "; if it is from `du -0`, leave out the -0" if text.endswith("\0") else ""
            raise InputError(f"it is not text: line {line} has a NUL character{advice}")
        if len(text) > limits.MAX_ROWS:
            limits.require_shape(max(text.count("\n"), text.count("\r")), 1)
        return text.removesuffix("\x1a")

    @cached_property
    def head(self) -> str:
        """The start of the text."""
        return self.text[:_HEAD]

    @cached_property
    def sample(self) -> list[str]:
        """The first lines that are not blank. There is always one, which may be cut or empty."""
        whole = split_lines(self.head)[: -1 if len(self.text) > _HEAD else None]
        return list(islice(filter(str.strip, whole), SAMPLE)) or [self.head.rstrip(",;.")]

    @property
    def is_json(self) -> bool:
        """Whether it is JSON or JSON Lines, by its start or by its extension."""
        is_named = self.extension in (".json", ".jsonl", ".ndjson")
        return bool(STARTS_LIKE_JSON.match(self.head) or (is_named and self.head.strip()))

    @cached_property
    def document(self) -> Any:
        """The text parsed as one JSON value."""
        require_within_limits(self.text)
        return parse(self.text)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not blank, with its number, for formats that have one job a line."""
        limits.require_short_lines(self.text)
        numbered = enumerate(split_lines(self.text), 1)
        return ((number, line) for number, line in numbered if line.strip())


def _read_blocks(path: str) -> deque[bytes]:
    try:
        if path != "-":
            with open(path, "rb") as file:
                return _read_limited(file, os.fstat(file.fileno()).st_size)
        if sys.stdin is None:
            raise InputError("it is closed")
        return _read_limited(sys.stdin.buffer, 0)
    except (OSError, ValueError) as error:
        raise InputError(getattr(error, "strerror", None) or str(error)) from None


def _read_limited(file: BinaryIO, stated_size: int) -> deque[bytes]:
    blocks: deque[bytes] = deque()
    size = 0
    while max(size, stated_size) <= limits.MAX_BYTES:
        block = file.read(_BLOCK)
        if not block:
            return blocks
        blocks.append(block)
        size += len(block)
    raise limits.past_limit("bytes", limits.MAX_BYTES)


def _drained(blocks: deque[bytes]) -> Iterator[bytes]:
    while blocks:
        yield blocks.popleft()


def _decode(blocks: deque[bytes], options: Options) -> str:
    """Frees each block as it goes, so that a large file is never in memory twice."""
    encoding = options.encoding or _marked_encoding(blocks[0] if blocks else b"")
    text, unbroken = "", 0
    try:
        b" ".decode(encoding or "utf-8", "ignore")  # refuses codecs such as base64
        decoder = codecs.getincrementaldecoder(_with_byte_order(encoding or "utf-8", blocks))()
        for block in _drained(blocks):
            part = decoder.decode(block, final=not blocks)
            # One wide character makes the whole text wide, so a huge cell must not be joined.
            unbroken = 0 if any(sign in part for sign in _BREAKS) else unbroken + len(part)
            if unbroken > limits.MAX_UNBROKEN_TEXT:
                raise limits.long_cell(text, len(text))
            text += part if text else part.lstrip("\ufeff")
        return text
    except UnicodeDecodeError as error:
        line = text.count("\n") + error.object.count(b"\n", 0, error.start) + 1
        if not encoding:
            data = b"".join([text.encode(), error.object, *_drained(blocks)])
            try:
                return _decode_not_utf8(data, line, options)
            except UnicodeDecodeError as second:
                line = data.count(b"\n", 0, second.start) + 1
        raise InputError(
            f"line {line} is not {encoding or 'UTF-8 or Windows-1252'} text; "
            f"name the encoding with {options.hint('encoding')}"
        ) from None
    except InputError:
        raise
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown text encoding {shown(encoding)}") from None


def _with_byte_order(encoding: str, blocks: deque[bytes]) -> str:
    """Without a byte-order mark, the incremental decoders of UTF-16 and UTF-32 must be told it."""
    name = codecs.lookup(encoding).name
    if name in ("utf-16", "utf-32") and blocks and _marked_encoding(blocks[0]) != name:
        return name + ("-be" if blocks[0].startswith(b"\0") else "-le")
    return encoding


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


def _decode_not_utf8(data: bytes, line: int, options: Options) -> str:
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
