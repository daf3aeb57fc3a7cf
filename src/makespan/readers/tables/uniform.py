"""Reads a column at speed where all its cells have one simple form.

Anything that needs a closer look gives None. The results equal those of the general reader.
"""

import re
from decimal import Decimal

import numpy as np

from makespan.cells.notation import Notation
from makespan.model.arrays import MAX_TIME
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.values import FLOAT_DIGITS, Durations, Values, places

_CLOCKS = re.compile(r"(?:[0-9]{1,7}:[0-5][0-9]:[0-5][0-9]\0)++")
_SECONDS = re.compile(r"(?:[0-9]++(?:\.[0-9]++)?s\0)++")
_COMMAS = re.compile(r"(?:[0-9]++(?:,[0-9]++)?\0)++")
_NO_THOUSANDS = re.compile(r",(?![0-9]{3}\0)")


def read_uniform(table: Table, column: int, options: Options) -> Durations | None:
    cells = list(table.columns[column])
    point_is_decimal = options.decimal == "point" or not (options.decimal or table.point_may_group)
    if (values := _bare_numbers(cells, point_is_decimal)) is not None:
        return Durations(values, table.notation)
    text = "\0".join(cells) + "\0"
    if text.count("\0") != len(cells):
        return None
    if _CLOCKS.fullmatch(text):
        fields = np.fromstring(text.replace(":", " ").replace("\0", " "), np.int64, sep=" ")
        return Durations(fields.reshape(-1, 3) @ np.array([3600, 60, 1]), Notation.CLOCK)
    if _SECONDS.fullmatch(text) and (point_is_decimal or "." not in text):
        values = _narrowed(_bare_numbers(text.split("s\0")[:-1], True))
        return None if values is None else Durations(values, Notation.WORDS)
    is_settled = options.decimal == "comma" or (not options.decimal and _NO_THOUSANDS.search(text))
    if is_settled and _COMMAS.fullmatch(text):
        values = _narrowed(_bare_numbers(text.replace(",", ".").split("\0")[:-1], True))
        return None if values is None else Durations(values, table.notation, portable=False)
    return None


def _narrowed(values: Values | None) -> Values | None:
    if values is None or values.dtype.kind == "i" or (values % 1).any():
        return values
    return values.astype(np.int64) if values.sum() < MAX_TIME / 2 else None


def _bare_numbers(cells: list[str], point_is_decimal: bool) -> Values | None:
    text = " ".join(cells)
    try:
        if re.fullmatch(r"[0-9 ]*", text):
            whole = np.fromiter(map(int, cells), np.int64, len(cells))
            return whole if whole.sum(dtype=float) < MAX_TIME / 2 else None
        if point_is_decimal and re.fullmatch(r"[0-9 .eE+-]*", text):
            floats = np.fromiter(map(float, cells), np.float64, len(cells))
            if not np.signbit(floats).any() and floats.max() < 1e15:
                is_short = max(map(len, cells)) <= FLOAT_DIGITS + 1
                return floats if is_short or _too_fine(floats, cells) else None
    except (ValueError, OverflowError):
        pass
    return None


def _too_fine(floats: Values, cells: list[str]) -> bool:
    """Whether the first cells already have too many places for exact sums in 64 bits."""
    most = max(places(Decimal(cell)) for cell in cells[:100])
    return bool(floats.sum() > 2 * MAX_TIME * 10.0**-most)
