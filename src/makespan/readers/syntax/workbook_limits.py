"""Measures a workbook while it is unpacked, since openpyxl builds a whole row before we see it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from makespan.readers import limits

if TYPE_CHECKING:
    from zipfile import ZipFile

_BLOCK = 1 << 16  # too short for a whole row that is past the limit, at four bytes a cell
_LONGEST_TEXT = 10 * limits.MAX_CELL_LENGTH  # in bytes, if each character is written as an entity
_TAGS_IN_A_CELL = 16  # on average: a value, a formula, or some runs of rich text
_ROW = re.compile(rb"<(?:\w+:)?row[\s/>]")
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})[0-9]')
_ROW_NUMBER = re.compile(rb'[^>]*?\br="([0-9]{1,18})"')


def require_within_limits(archive: ZipFile) -> None:
    """Refuse a workbook that is too large, or has a sheet or a text that is."""
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise limits.past_limit("bytes in an unpacked workbook", limits.MAX_UNPACKED_BYTES)
    for part in archive.infolist():
        if re.search(r"(?:sheet|strings).*\.xml$", part.filename, re.IGNORECASE):
            with archive.open(part) as file:
                _measure(iter(partial(file.read, _BLOCK), b""))


def _measure(blocks: Iterator[bytes]) -> None:
    rows = width = cells = tags = text = 0  # the last three count within the open row or text
    for block in blocks:
        text = text + len(block) if b"<" not in block else 0
        if text > _LONGEST_TEXT:
            raise limits.past_limit("characters in a cell", limits.MAX_CELL_LENGTH)
        first, *started = _ROW.split(block)
        if rows:
            cells, tags = cells + len(_CELL.findall(first)), tags + first.count(b"<")
            if b"sheetData>" in first:
                return
        limits.require_shape(1, max(cells, tags // _TAGS_IN_A_CELL))
        if started:
            cells, tags = len(_CELL.findall(started[-1])), started[-1].count(b"<")
            number = _ROW_NUMBER.match(started[-1])
            rows = max(rows + len(started), int(number[1]) if number else 0)
            width = max(width, len(_CELL.findall(started[0])))
        width = max(width, cells, *map(_position, set(_FAR_COLUMN.findall(block))))
        if rows > limits.MAX_SHEET_ROWS:
            raise limits.past_limit("rows in a sheet", limits.MAX_SHEET_ROWS)
        limits.require_shape(rows, width)
        if started and b"sheetData>" in started[-1]:
            return


def _position(letters: bytes) -> int:
    """
    >>> _position(b"AA"), _position(b"XFD")
    (27, 16384)
    """
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))
