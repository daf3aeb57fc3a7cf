"""Excel workbooks, through openpyxl."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from itertools import islice, repeat
from typing import Any

from makespan.cells.notation import Notation
from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError, shown
from makespan.model.extras import require_extra
from makespan.readers import limits
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.workbook_limits import require_within_limits
from makespan.readers.table import SAMPLE, Number, Table, transposed
from makespan.readers.tables.grid import find_table
from makespan.readers.tables.time_cells import TimeCell

_NO_SECONDS = re.compile(r"h\]?\\?:mm?(?![m:\\])", re.IGNORECASE)
_FORMULA_WITHOUT_RESULT = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def recognises(source: Source, options: Options) -> bool:
    return source.signature.startswith(b"PK\3\4")


def read(source: Source, options: Options) -> Table:
    require_extra("xlsx")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and the like
            table = _read(source.take_bytes(), options)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in any part of the ZIP and XML stack
        raise InputError(f"not a readable .xlsx workbook: {shown(str(error))}") from None
    find_table(table, options)
    return table


def _read(data: bytes, options: Options) -> Table:
    import zipfile

    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_within_limits(archive)
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        lacks_results = any(map(_FORMULA_WITHOUT_RESULT.search, sheets))
    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
        sheet = _choose_sheet(book.worksheets, options)
        columns = transposed(_rows(sheet))
    if lacks_results:  # show such a formula as its text, rather than as an empty cell
        with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
            formulas = transposed(_rows(book[sheet.title]))
        for index, (cells, texts) in enumerate(zip(columns, formulas, strict=False)):
            columns[index] = [cell or text for cell, text in zip(cells, texts, strict=True)]
    return Table(columns, lambda row: f"sheet {shown(sheet.title)}, row {row + 1}", has_sheets=True)


def _choose_sheet(sheets: list[Any], options: Options) -> Any:
    def titles(some: list[Any]) -> str:
        return ", ".join(shown(sheet.title) for sheet in some)

    if options.sheet is not None:
        by_key = {str(position): sheet for position, sheet in enumerate(sheets, 1)}
        if isinstance(options.sheet, str):
            by_key |= {sheet.title.strip().casefold(): sheet for sheet in sheets}
        if (sheet := by_key.get(str(options.sheet).strip().casefold())) is None:
            raise InputError(f"there is no sheet {shown(options.sheet)}, only {titles(sheets)}")
        return sheet
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    for counts in (is_duration, bool):
        found = [
            sheet
            for sheet in visible
            if any(any(map(counts, row)) for row in islice(_rows(sheet), SAMPLE))
        ]
        if len(found) > 1:
            raise InputError(
                f"sheets {titles(found)} could each hold the jobs; "
                f"choose one with {options.hint('sheet')}"
            )
        if found:
            return found[0]
    return visible[0]


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > limits.MAX_SHEET_ROWS:
            raise limits.past_limit("rows in a sheet", limits.MAX_SHEET_ROWS)
        yield list(map(_text, row, repeat(sheet.parent.epoch)))


def _text(cell: Any, epoch: datetime.datetime) -> str:
    """A cell as the user sees it, but with all its digits."""
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if re.fullmatch("00+", cell.number_format) and value == int(value):
            return Number(f"{int(value):0{len(cell.number_format)}}")
        # Excel keeps 15 digits; what a formula leaves beyond them is noise.
        return Number(value if isinstance(value, int) else f"{value:.15g}")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(epoch, value) - epoch
    elif isinstance(value, datetime.datetime) and (value - epoch).days < 60:
        # A day or more, in a format meant for the time of day. Excel's day 1 is 1 January 1900.
        value -= max(epoch, datetime.datetime(1899, 12, 31))
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds(), 3)
        text = "-" * (seconds < 0) + Notation.CLOCK.exact(abs(seconds))
        return TimeCell(text) if _NO_SECONDS.search(cell.number_format) else text
    return str(value).removesuffix(" 00:00:00")
