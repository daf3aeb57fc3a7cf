"""Reads a column of durations. The column as a whole settles what a single cell leaves open."""

import re
from dataclasses import replace
from decimal import Context, Decimal, localcontext
from itertools import accumulate
from typing import Any, NamedTuple, NoReturn, TypeAlias

import numpy as np

from makespan.formats.notation import Notation
from makespan.formats.readers.cells import Written, is_duration, parse
from makespan.formats.readers.conventions import Conventions
from makespan.formats.readers.options import Options
from makespan.formats.readers.table import Table
from makespan.model.arrays import MAX_TIME

Values: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]

_FLOAT_DIGITS = 15  # a float tells apart all decimals of this many digits
_EXACT = Context(prec=1000)


class Durations(NamedTuple):
    values: Values
    notation: Notation
    portable: bool = True  # whether the cells mean the same in any file, with no option given


def read_durations(table: Table, column: int, options: Options) -> Durations:
    for units, heading in zip(table.columns, table.headings or (), strict=False):
        if heading.lower() in ("unit", "units") and all(parse(f"1 {unit}") for unit in set(units)):
            joined = replace(table, columns=list(table.columns))
            pairs = zip(table.columns[column], units, strict=True)
            joined.columns[column] = [_with_unit(cell, unit) for cell, unit in pairs]
            return _read(joined, column, options)
    return _read(table, column, options)


def _with_unit(cell: str, unit: str) -> str:
    """Unless the cell brings its own."""
    return f"{cell} {unit}" if re.fullmatch(r"[^:]*\d\s*", cell) else cell


def _read(table: Table, column: int, options: Options) -> Durations:
    cells = table.columns[column]
    point_is_decimal = options.decimal == "point" or not (options.decimal or table.point_may_group)
    values = _bare_numbers(cells, point_is_decimal)
    if values is not None:
        return Durations(values, table.notation)

    written: dict[str, Written] = {}
    for cell in dict.fromkeys(cells):
        written[cell] = parse(cell) or _refuse(table, column, cell, options)
    conventions = Conventions(table, column, written, options)
    with localcontext(_EXACT):
        value_of = {cell: conventions.value(cell) for cell in written}
    values = _as_array([value_of[cell] for cell in cells], table, column)
    return Durations(values, conventions.notation or table.notation, conventions.portable)


def _bare_numbers(cells: list[str], point_is_decimal: bool) -> Values | None:
    """The common case at speed. Returns None for anything that needs a closer look."""
    text = " ".join(cells)
    try:
        if re.fullmatch(r"[0-9 ]*", text):
            whole = np.fromiter(map(int, cells), np.int64, len(cells))
            return whole if whole.sum(dtype=float) < MAX_TIME / 2 else None
        if point_is_decimal and re.fullmatch(r"[0-9 .eE+-]*", text):
            floats = np.fromiter(map(float, cells), np.float64, len(cells))
            if not np.signbit(floats).any() and floats.max() < 1e15:
                is_short = max(map(len, cells)) <= _FLOAT_DIGITS + 1
                return floats if is_short or _too_fine(floats, cells) else None
    except (ValueError, OverflowError):
        pass
    return None


def _too_fine(floats: Values, cells: list[str]) -> bool:
    """Whether the first cells already have too many places for exact sums in 64 bits."""
    places = max(_places(Decimal(cell)) for cell in cells[:100])
    return bool(floats.sum() > 2 * MAX_TIME * 10.0**-places)


def _places(value: Decimal) -> int:
    return max(0, -int(value.normalize(_EXACT).as_tuple().exponent))


def _as_array(values: list[Decimal], table: Table, column: int) -> Values:
    distinct = set(values)
    places = max(map(_places, distinct))
    floats = np.array(values, np.float64)
    if floats.max() > 1e300:
        raise table.error(int(floats.argmax()), column, "is too large")
    if places == 0:
        whole = list(map(int, values))
        if sum(whole) <= MAX_TIME:
            return np.array(whole, np.int64)
        row = next(row for row, total in enumerate(accumulate(whole)) if total > MAX_TIME)
        if "e" not in table.columns[column][int(floats.argmax())].lower():
            raise table.error(row, column, "makes the total too large for 64 bits")
    digits = max(len(value.normalize(_EXACT).as_tuple().digits) for value in distinct)
    with localcontext(_EXACT):
        if digits > _FLOAT_DIGITS and sum(values) * 10**places <= MAX_TIME:
            return np.array(values, object)
    return floats


def _refuse(table: Table, column: int, cell: str, options: Options) -> NoReturn:
    complaint = "is not a duration (such as 90, 1.5, 1:30:00, 1h 30m or 1.5G)"
    row = table.columns[column].index(cell)
    if row == 0 and table.headings is None and table.roles is None:
        headings = f"has the headings, use {options.hint('header', True)}"
        complaint += f"; if that row {headings if cell.strip() else 'is a title, remove it'}"
    raise table.error(row, column, "is negative" if is_duration(cell) else complaint)
