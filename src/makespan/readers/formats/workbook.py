"""Excel workbooks. Every file is asked whether it is one, so what reads them is imported late."""

import warnings

from makespan.model.errors import InputError, shown
from makespan.model.extras import require_extra
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.table import Table
from makespan.readers.tables.grid import find_table

_ZIP_SIGNATURE = b"PK\3\4"


def recognises(source: Source, options: Options) -> bool:
    """Whether it is a ZIP archive, as a workbook is."""
    return source.signature.startswith(_ZIP_SIGNATURE)


def read(source: Source, options: Options) -> Table:
    """The jobs in the one sheet that has any, or in the sheet that the user names."""
    require_extra("xlsx")
    from makespan.readers.syntax.sheets import read_sheet

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and the like
            table = read_sheet(source.take_bytes(), options)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in any part of the ZIP and XML stack
        raise InputError(f"not a readable .xlsx workbook: {shown(str(error))}") from None
    find_table(table, options)
    return table
