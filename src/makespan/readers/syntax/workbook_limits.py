"""Measures a workbook while it is unpacked, since openpyxl builds a whole row before we see it.

The XML is not parsed, but searched block by block for the tags of rows and cells. A row that is
past the limit is longer than a block, so it is enough to count across the ends of blocks.
"""

import re
from zipfile import ZipFile

from makespan.readers import limits

_BLOCK = 2**16  # bytes: too few for a whole row that is past the limit, at four bytes a cell
_LONGEST_TEXT = 10 * limits.MAX_CELL_LENGTH  # in bytes, if each character is written as an entity
_TAGS_IN_A_CELL = 16  # on average: a value, a formula, or some runs of rich text
_PART_WITH_CELLS = re.compile(r"(?:sheet|strings).*\.xml$", re.IGNORECASE)
_ROW = re.compile(rb"<(?:\w+:)?row[\s/>]")
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_END_OF_ROWS = b"sheetData>"
# A row or a cell may state its position, and openpyxl then fills in the empty ones before it.
_ROW_NUMBER = re.compile(rb'[^>]*?\br="([0-9]{1,18})"')
_COLUMN_PAST_Z = re.compile(rb' r="([A-Z]{2,3})[0-9]')


def require_within_limits(archive: ZipFile) -> None:
    """Refuse a workbook that is too large, or has a sheet or a text that is."""
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_BYTES:
        raise limits.past_limit("bytes in an unpacked workbook", limits.MAX_UNPACKED_BYTES)
    for part in parts:
        if not _PART_WITH_CELLS.search(part.filename):
            continue
        meter = _SheetMeter()
        with archive.open(part) as file:
            while block := file.read(_BLOCK):
                meter.add(block)
                if meter.is_done:
                    break


class _SheetMeter:
    """The size of one sheet so far. `add` raises as soon as that is past a limit."""

    def __init__(self) -> None:
        self.is_done = False  # whether the last row has been seen
        self._rows = 0
        self._width = 0
        self._text_bytes = 0  # in the latest blocks that have no tag
        self._row_cells = 0  # in the row that is still open
        self._row_tags = 0

    def add(self, block: bytes) -> None:
        self._measure_text(block)
        rest_of_row, *new_rows = _ROW.split(block)
        if self._rows:
            self._extend_row(rest_of_row)
        if self.is_done:
            return
        limits.require_shape(1, max(self._row_cells, self._row_tags // _TAGS_IN_A_CELL))

        if new_rows:
            self._start_rows(new_rows)
        self._width = max(self._width, self._row_cells)
        for letters in set(_COLUMN_PAST_Z.findall(block)):
            self._width = max(self._width, _column_number(letters))
        if self._rows > limits.MAX_SHEET_ROWS:
            raise limits.past_limit("rows in a sheet", limits.MAX_SHEET_ROWS)
        limits.require_shape(self._rows, self._width)

    def _measure_text(self, block: bytes) -> None:
        if b"<" in block:
            self._text_bytes = 0
        else:
            self._text_bytes += len(block)
        if self._text_bytes > _LONGEST_TEXT:
            raise limits.past_cell_length()

    def _extend_row(self, xml: bytes) -> None:
        self._row_cells += len(_CELL.findall(xml))
        self._row_tags += xml.count(b"<")
        self.is_done = _END_OF_ROWS in xml

    def _start_rows(self, rows: list[bytes]) -> None:
        """The first of these rows is a sample of the width, and the last is left open."""
        self._width = max(self._width, len(_CELL.findall(rows[0])))
        self._rows += len(rows)
        if number := _ROW_NUMBER.match(rows[-1]):
            self._rows = max(self._rows, int(number[1]))
        self._row_cells = 0
        self._row_tags = 0
        self._extend_row(rows[-1])


def _column_number(letters: bytes) -> int:
    """The position, from 1, of the column that a spreadsheet calls so.

    >>> _column_number(b"AA"), _column_number(b"XFD")
    (27, 16384)
    """
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
