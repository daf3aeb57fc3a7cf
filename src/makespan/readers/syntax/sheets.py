"""Reads one sheet of a workbook as text, through openpyxl."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any, Protocol
from zipfile import ZipFile

from makespan.cells.notation import Notation
from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.syntax.workbook_limits import require_within_limits
from makespan.readers.table import SAMPLE_ROWS, NumberCell, Table, transposed
from makespan.readers.tables.time_cells import TimeCell

# In a sheet's XML, <f> is a formula and <v> its result. Libraries that write workbooks store none.
_FORMULA_WITHOUT_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")
# A number format that shows hours and minutes but no seconds, such as h:mm or [h]:mm.
_HOURS_AND_MINUTES = re.compile(r"h\]?\\?:mm?(?![m:\\])", re.IGNORECASE)
_LEADING_ZEROS = re.compile("00+")  # a number format such as 0000, which shows 42 as 0042

_EXCEL_DIGITS = 15  # what a formula leaves beyond them is noise
# A workbook stores a time as a number of days from its epoch. So openpyxl may give a duration of a
# day or more as a date, which is told from a real one by lying this close to the epoch.
_FIRST_REAL_DATE = 60
# Excel counts a 29 February 1900 that never was. Before it, openpyxl's usual epoch is a day early.
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


class _SheetCell(Protocol):
    """What is read of a cell of openpyxl."""

    value: object
    number_format: str


class _Sheet:
    """A sheet of openpyxl, which has no types of its own."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self.title: str = sheet.title
        self.is_visible: bool = sheet.sheet_state == "visible"

    def rows(self) -> Iterator[list[str]]:
        self._sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
        epoch = self._sheet.parent.epoch
        for number, row in enumerate(self._sheet.iter_rows(), 1):
            if number > limits.MAX_SHEET_ROWS:
                raise limits.past_limit("rows in a sheet", limits.MAX_SHEET_ROWS)
            yield [_cell_text(cell, epoch) for cell in row]

    def has_cell(self, test: Callable[[str], bool]) -> bool:
        """Whether a cell in the first rows passes the test."""
        first_rows = islice(self.rows(), SAMPLE_ROWS)
        return any(test(cell) for row in first_rows for cell in row)


def read_sheet(data: bytes, options: Options) -> Table:
    """All the cells of the sheet with the jobs. A formula counts as its stored result."""
    from openpyxl import load_workbook

    with ZipFile(io.BytesIO(data)) as archive:
        require_within_limits(archive)
        lacks_results = _has_formula_without_result(archive)

    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
        sheets = [_Sheet(sheet) for sheet in book.worksheets]
        if options.sheet is None:
            sheet = _sheet_with_jobs(sheets, options)
        else:
            sheet = _named_sheet(sheets, options.sheet)
        columns = transposed(sheet.rows())
    if lacks_results:  # openpyxl gives either results or formulas, so this takes a second pass
        with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
            formulas = transposed(_Sheet(book[sheet.title]).rows())
        _fill_in_formulas(columns, formulas)

    def place(row: int) -> str:
        return f"sheet {shown(sheet.title)}, row {row + 1}"

    return Table(columns, place, has_sheets=True)


def _has_formula_without_result(archive: ZipFile) -> bool:
    for name in archive.namelist():
        if "worksheets/" in name and _FORMULA_WITHOUT_RESULT.search(archive.read(name)):
            return True
    return False


def _fill_in_formulas(columns: list[Sequence[str]], formulas: list[Sequence[str]]) -> None:
    """Show a formula without a result as its text, rather than as an empty cell."""
    for index, (results, texts) in enumerate(zip(columns, formulas, strict=False)):
        columns[index] = [result or text for result, text in zip(results, texts, strict=True)]


def _named_sheet(sheets: list[_Sheet], wanted: str | int) -> _Sheet:
    """The sheet with this title, or else at this position from 1."""
    by_key = {str(position): sheet for position, sheet in enumerate(sheets, 1)}
    if isinstance(wanted, str):
        for sheet in sheets:
            by_key[sheet.title.strip().casefold()] = sheet
    key = str(wanted).strip().casefold()
    if key not in by_key:
        raise InputError(f"there is no sheet {shown(wanted)}, only {_titles(sheets)}")
    return by_key[key]


def _sheet_with_jobs(sheets: list[_Sheet], options: Options) -> _Sheet:
    """The one visible sheet that has a duration, or else the one that has anything."""
    visible = [sheet for sheet in sheets if sheet.is_visible]
    if not visible:
        visible = sheets
    found = [sheet for sheet in visible if sheet.has_cell(is_duration)]
    if not found:
        found = [sheet for sheet in visible if sheet.has_cell(_is_filled)]
    if not found:
        return visible[0]
    if len(found) > 1:
        raise InputError(
            f"sheets {_titles(found)} could each hold the jobs; "
            f"choose one with {options.hint('sheet')}"
        )
    return found[0]


def _is_filled(cell: str) -> bool:
    return cell != ""


def _titles(sheets: list[_Sheet]) -> str:
    return ", ".join(shown(sheet.title) for sheet in sheets)


def _cell_text(cell: _SheetCell, epoch: datetime) -> str:
    """A cell of openpyxl as the user sees it, but with all its digits."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, cell.number_format)
    length = _as_length(value, epoch)
    if length is not None:
        return _clock_text(length, cell.number_format)
    return str(value).removesuffix(" 00:00:00")  # a date, with its time of day unless midnight


def _number_text(value: float, number_format: str) -> NumberCell:
    if _LEADING_ZEROS.fullmatch(number_format) and value == int(value):
        return NumberCell(str(int(value)).zfill(len(number_format)))
    if isinstance(value, int):
        return NumberCell(value)
    return NumberCell(f"{value:.{_EXCEL_DIGITS}g}")


def _as_length(value: object, epoch: datetime) -> timedelta | None:
    """The length of time that a cell stands for. None for a real date."""
    if isinstance(value, timedelta):
        return value
    if isinstance(value, time):
        return datetime.combine(epoch, value) - epoch
    if isinstance(value, datetime) and (value - epoch).days < _FIRST_REAL_DATE:
        return value - max(epoch, _EXCEL_DAY_ZERO)
    return None


def _clock_text(length: timedelta, number_format: str) -> str:
    """The length as h:mm:ss. If the sheet shows no seconds, it may have been typed as m:ss.

    It is then a `TimeCell`, and its column settles which was meant.
    """
    seconds = round(length.total_seconds(), 3)
    text = Notation.CLOCK.exact(abs(seconds))
    if seconds < 0:
        text = "-" + text
    if _HOURS_AND_MINUTES.search(number_format):
        return TimeCell(text)
    return text
