"""Durations once they are read, and the narrowest array that keeps their digits."""

from decimal import Context, Decimal, localcontext
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from makespan.cells.notation import Notation
from makespan.model.arrays import MAX_TIME
from makespan.readers.table import Table

# Of int64, float64 or `Decimal` objects, as `as_array` decides.
Values: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]

FLOAT_DIGITS = 15  # a float tells apart all decimals of this many digits
EXACT = Context(prec=1000)  # far more digits than a cell can have, so nothing is rounded
_LARGEST = 1e300  # leaves room to add up durations as floats


class Durations(NamedTuple):
    """A column of durations, and how it was written."""

    values: Values
    notation: Notation
    portable: bool = True  # whether the cells mean the same in any file, with no option given
    bare_unit: str | None = None  # what the heading says that numbers without a unit count

    def as_decimals(self) -> list[Decimal]:
        """Each value with the digits that it is printed with."""
        return [Decimal(str(value)) for value in self.values.tolist()]


def places(value: Decimal) -> int:
    """The number of digits after the point, without zeros at the end."""
    exponent = value.normalize(EXACT).as_tuple().exponent
    return max(0, -int(exponent))


def _significant_digits(value: Decimal) -> int:
    return len(value.normalize(EXACT).as_tuple().digits)


def as_array(values: list[Decimal], table: Table, column: int) -> Values:
    """Integers if all are whole, or else floats, unless those would lose digits that count.

    Digits count if the total, in units of the last place, fits 64 bits: the solver is then exact.
    """
    floats = np.array(values, np.float64)
    largest_row = int(floats.argmax())
    if floats[largest_row] > _LARGEST:
        raise table.error(largest_row, column, "is too large")

    distinct = set(values)
    most_places = max(map(places, distinct))
    if most_places == 0:
        whole = list(map(int, values))
        if sum(whole) <= MAX_TIME:
            return np.array(whole, np.int64)
        is_written_as_float = "e" in table.columns[column][largest_row].lower()  # as 1e30 is
        if not is_written_as_float:
            totals = enumerate(accumulate(whole))
            row = next(row for row, total in totals if total > MAX_TIME)
            raise table.error(row, column, "makes the total too large for 64 bits")

    if max(map(_significant_digits, distinct)) <= FLOAT_DIGITS:
        return floats
    with localcontext(EXACT):
        total_in_last_place = sum(values) * 10**most_places
    if total_in_last_place <= MAX_TIME:
        return np.array(values, object)
    return floats
