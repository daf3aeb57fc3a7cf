"""An input file. This is the one place that opens one."""

import os
import sys
from collections import deque
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import BinaryIO

from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.decoding import decode
from makespan.readers.options import Options
from makespan.readers.syntax.json_text import (
    STARTS_LIKE_JSON,
    JsonValue,
    parse_json,
    require_within_limits,
)
from makespan.readers.syntax.lines import split_lines
from makespan.readers.table import SAMPLE_ROWS

_BLOCK = 2**22  # bytes read at a time: few blocks in the largest file, and little memory in one
_HEAD = 2**18  # characters that a format is recognised by: twice the longest cell
_SIGNATURE = 8  # bytes that tell a kind of binary file
_DOS_END_OF_FILE = "\x1a"
_JSON_EXTENSIONS = (".json", ".jsonl", ".ndjson")
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, as in `zcat FILE | makespan solve -`",
    b"%PDF-": "a PDF, not a list of jobs",
}


class Source:
    """An input file, and the views of it that formats recognise it by. Each is made when asked."""

    def __init__(self, path: str, options: Options) -> None:
        _, extension = os.path.splitext(path)
        self.extension = extension.lower()
        self._options = options
        self._blocks = _read_blocks(path)
        self.signature = self._blocks[0][:_SIGNATURE] if self._blocks else b""

    def take_bytes(self) -> bytes:
        """The contents of a file that is not text. They can be taken once."""
        data = b"".join(self._blocks)
        self._blocks.clear()
        return data

    @cached_property
    def text(self) -> str:
        """The whole file, decoded."""
        for signature, what in _NOT_TEXT.items():
            if self.signature.startswith(signature):
                raise InputError(f"it is {what}")
        text = decode(self._blocks, self._options)
        if "\0" in text:
            raise _nul_error(text)
        if len(text) > limits.MAX_ROWS:  # a shorter text cannot have too many lines
            lines = max(text.count("\n"), text.count("\r"))
            limits.require_shape(lines, 1)
        return text.removesuffix(_DOS_END_OF_FILE)

    @cached_property
    def head(self) -> str:
        """The start of the text."""
        return self.text[:_HEAD]

    @cached_property
    def sample(self) -> list[str]:
        """The first lines that are not blank. There is always one, which may be cut or empty."""
        lines = split_lines(self.head)
        if len(self.text) > _HEAD:
            lines.pop()  # the head ends within it
        sample = list(islice(filter(str.strip, lines), SAMPLE_ROWS))
        if sample:
            return sample
        return [self.head.rstrip(",;.")]  # the cut may have left half a number

    @property
    def is_json(self) -> bool:
        """Whether the file is JSON or JSON Lines, by its start or by its extension."""
        if STARTS_LIKE_JSON.match(self.head):
            return True
        return self.extension in _JSON_EXTENSIONS and self.head.strip() != ""

    @cached_property
    def document(self) -> JsonValue:
        """The text parsed as one JSON value."""
        require_within_limits(self.text)
        return parse_json(self.text)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not blank, with its number, for formats that have one job a line."""
        limits.require_short_lines(self.text)
        for number, line in enumerate(split_lines(self.text), 1):
            if line.strip():
                yield number, line


def _nul_error(text: str) -> InputError:
    line = text.count("\n", 0, text.index("\0")) + 1
    message = f"it is not text: line {line} has a NUL character"
    if text.endswith("\0"):
        message += "; if it is from `du -0`, leave out the -0"
    return InputError(message)


def _read_blocks(path: str) -> deque[bytes]:
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return _read_to_limit(sys.stdin.buffer)
        with open(path, "rb") as file:
            _require_size(os.fstat(file.fileno()).st_size)
            return _read_to_limit(file)
    except OSError as error:
        raise InputError(error.strerror or str(error)) from None
    except ValueError as error:  # such as for a NUL in the path
        raise InputError(str(error)) from None


def _read_to_limit(file: BinaryIO) -> deque[bytes]:
    """A pipe states no size, so the bytes are counted as they come."""
    blocks: deque[bytes] = deque()
    size = 0
    while block := file.read(_BLOCK):
        size += len(block)
        _require_size(size)
        blocks.append(block)
    return blocks


def _require_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise limits.past_limit("bytes", limits.MAX_BYTES)
