"""Durations once they are read, and the narrowest array that keeps their digits."""

from decimal import Context, Decimal, localcontext
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from makespan.cells.notation import Notation
from makespan.model.arrays import MAX_TIME
from makespan.readers.table import Table

Values: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]

FLOAT_DIGITS = 15  # a float tells apart all decimals of this many digits
EXACT = Context(prec=1000)


class Durations(NamedTuple):
    values: Values
    notation: Notation
    portable: bool = True  # whether the cells mean the same in any file, with no option given
    bare_unit: str | None = None  # what the heading says that numbers without a unit count


def places(value: Decimal) -> int:
    return max(0, -int(value.normalize(EXACT).as_tuple().exponent))


def as_array(values: list[Decimal], table: Table, column: int) -> Values:
    distinct = set(values)
    most = max(map(places, distinct))
    floats = np.array(values, np.float64)
    if floats.max() > 1e300:
        raise table.error(int(floats.argmax()), column, "is too large")
    if most == 0:
        whole = list(map(int, values))
        if sum(whole) <= MAX_TIME:
            return np.array(whole, np.int64)
        row = next(row for row, total in enumerate(accumulate(whole)) if total > MAX_TIME)
        if "e" not in table.columns[column][int(floats.argmax())].lower():
            raise table.error(row, column, "makes the total too large for 64 bits")
    digits = max(len(value.normalize(EXACT).as_tuple().digits) for value in distinct)
    with localcontext(EXACT):
        if digits > FLOAT_DIGITS and sum(values) * 10**most <= MAX_TIME:
            return np.array(values, object)
    return floats
