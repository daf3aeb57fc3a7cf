"""Reads a column at speed where all its cells have one simple form.

That is 20 to 50 times as fast as `durations.read_mixed`, and must give the same numbers. So
anything that needs a closer look gives None here, and is left to that reader, as is every error.
Only the type may differ: a column of bare numbers such as 2.0 is read as floats here.
"""

import re
from decimal import Decimal

import numpy as np

from makespan.cells.notation import Notation
from makespan.model.arrays import MAX_TIME
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.values import FLOAT_DIGITS, Durations, Values, places

# Each of these matches a whole column at once, with a NUL after each cell. `++` never backtracks,
# which saves time and memory on a long column.
_CLOCKS = re.compile(r"(?:[0-9]{1,7}:[0-5][0-9]:[0-5][0-9]\0)++")  # 1:30:00
_SECONDS = re.compile(r"(?:[0-9]++(?:\.[0-9]++)?s\0)++")  # 1.5s
_COMMAS = re.compile(r"(?:[0-9]++(?:,[0-9]++)?\0)++")  # 1,5
_SURE_DECIMAL_COMMA = re.compile(r",(?![0-9]{3}\0)")  # unlike that of 1,234

# Python's `int` and `float` take more than we do, such as 1_000 and "nan". These rule that out.
_INTEGER_CHARACTERS = re.compile(r"[0-9 ]*")
_FLOAT_CHARACTERS = re.compile(r"[0-9 .eE+-]*")

_SECONDS_PER_FIELD = np.array([3600, 60, 1])  # of h:mm:ss
_SAFE_TOTAL = MAX_TIME / 2  # a sum of floats below this is within the limit, however it was rounded
_SAMPLED_CELLS = 100  # among so many, a program's floats show all their decimal places


def read_uniform(table: Table, column: int, options: Options) -> Durations | None:
    """The column's durations, or None unless it has one simple form throughout."""
    cells = list(table.columns[column])
    point_is_decimal = _point_is_decimal(table, options)
    values = _bare_numbers(cells, point_is_decimal)
    if values is not None:
        return Durations(values, table.notation)

    text = "\0".join(cells) + "\0"
    if text.count("\0") != len(cells):  # a cell has a NUL of its own
        return None
    if _CLOCKS.fullmatch(text):
        return Durations(_clock_seconds(text), Notation.CLOCK)
    if _SECONDS.fullmatch(text) and (point_is_decimal or "." not in text):
        values = _numbers_ending_in("s\0", text)
        if values is not None:
            return Durations(values, Notation.WORDS)
    elif _comma_is_decimal(text, options) and _COMMAS.fullmatch(text):
        values = _numbers_ending_in("\0", text.replace(",", "."))
        if values is not None:
            return Durations(values, table.notation, portable=False)
    return None


def _point_is_decimal(table: Table, options: Options) -> bool:
    if options.decimal:
        return options.decimal == "point"
    return not table.point_may_group


def _comma_is_decimal(text: str, options: Options) -> bool:
    if options.decimal:
        return options.decimal == "comma"
    return bool(_SURE_DECIMAL_COMMA.search(text))


def _clock_seconds(text: str) -> Values:
    spaced = text.replace(":", " ").replace("\0", " ")
    fields = np.fromstring(spaced, np.int64, sep=" ")
    fields_by_cell = fields.reshape(-1, 3)
    seconds: Values = fields_by_cell @ _SECONDS_PER_FIELD
    return seconds


def _numbers_ending_in(ending: str, text: str) -> Values | None:
    """The numbers in a text that has `ending` after each, or None if they need a closer look.

    They are integers if all are whole, even those written as 2.0.
    """
    cells = text.split(ending)[:-1]
    values = _bare_numbers(cells, point_is_decimal=True)
    if values is None or values.dtype == np.int64:
        return values
    has_fractions = (values % 1).any()
    if has_fractions:
        return values
    if values.sum() < _SAFE_TOTAL:
        return values.astype(np.int64)
    return None


def _bare_numbers(cells: list[str], point_is_decimal: bool) -> Values | None:
    """The cells as numbers, or None unless each is a plain number without a unit."""
    text = " ".join(cells)
    try:
        if _INTEGER_CHARACTERS.fullmatch(text):
            return _integers(cells)
        if point_is_decimal and _FLOAT_CHARACTERS.fullmatch(text):
            return _floats(cells)
    except (ValueError, OverflowError):
        pass
    return None


def _integers(cells: list[str]) -> Values | None:
    integers = np.fromiter(map(int, cells), np.int64, len(cells))
    if integers.sum(dtype=float) < _SAFE_TOTAL:
        return integers
    return None


def _floats(cells: list[str]) -> Values | None:
    """The cells as floats, or None if any is negative or might lose digits that count."""
    floats = np.fromiter(map(float, cells), np.float64, len(cells))
    if np.signbit(floats).any() or floats.max() >= 10.0**FLOAT_DIGITS:
        return None
    longest = max(map(len, cells))
    floats_keep_all_digits = longest <= FLOAT_DIGITS + len(".")
    if floats_keep_all_digits or _is_beyond_exact_sums(floats, cells):
        return floats
    return None


def _is_beyond_exact_sums(floats: Values, cells: list[str]) -> bool:
    """Whether the first cells already have too many places for exact sums in 64 bits.

    `values.as_array` would then round the column to floats too, so nothing is lost here.
    """
    most_places = max(places(Decimal(cell)) for cell in cells[:_SAMPLED_CELLS])
    largest_exact_total = MAX_TIME * 10.0**-most_places
    return bool(floats.sum() > 2 * largest_exact_total)  # doubled, since this sum is rounded
