"""Turns checked numbers into 64-bit integers, and results back into the caller's unit."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from makespan import _core
from makespan.model.arrays import MAX_TIME, Floats, Times
from makespan.model.errors import InputError
from makespan.model.numbers import Numbers

# On a grid, a plan this close to its bound (relatively) is called optimal.
GRID_TOLERANCE = 1e-9
_GRID_BITS = 61
_MOST_PLACES = 300


class Scaled(NamedTuple):
    """Numbers as integer ticks.

    Integers are their own ticks. Decimals are exact, with `per_unit` ticks to the unit. Anything
    else is rounded down to a multiple of 2**-`exponent`: no job gets longer, so a bound on the
    ticks is a bound on the real jobs, whose values stay in `rounded_from`.
    """

    ticks: Times
    per_unit: int | None = None
    rounded_from: Floats | None = None
    exponent: int = 0

    def bound(self, ticks: int) -> int | float:
        """A lower bound in the caller's unit."""
        if self.rounded_from is None:
            return ticks if self.per_unit is None else ticks / self.per_unit
        # Room for two roundings that may have gone up: a Decimal to a float, and this one.
        below = math.ldexp(ticks - (ticks >> 50), -self.exponent)
        return max(below, float(self.rounded_from.max()))

    def exact_values(self, ticks: Times) -> Times | Floats:
        """Sums of unrounded ticks in the caller's unit, each the nearest float to its value."""
        if self.per_unit is None:
            return ticks
        if float(self.per_unit) == self.per_unit and ticks.max() < 2**53:
            return ticks / float(self.per_unit)
        return np.array([value / self.per_unit for value in ticks.tolist()], np.float64)


def scale(numbers: Numbers) -> Scaled:
    """Scale exactly where the total fits in 64 bits, and onto a grid otherwise."""
    if isinstance(numbers, list):
        return _scale_exact_types(numbers) or _onto_grid(_as_floats(numbers))
    values: Any = numbers
    if values.dtype.kind == "i":
        return Scaled(values)
    ticks = np.empty(len(values), np.int64)
    places = _core.scale_decimals(values, ticks)
    if places is not None and _core.checked_total(ticks) is not None:
        return Scaled(ticks, 10**places)
    return _onto_grid(values)


def _scale_exact_types(numbers: list[Any]) -> Scaled | None:
    ratios = []
    per_unit = 1
    for number in numbers:
        if isinstance(number, float):
            number = Decimal(repr(number))
        if isinstance(number, Decimal) and number and abs(number.adjusted()) > _MOST_PLACES:
            return None
        numerator, denominator = number.as_integer_ratio()
        ratios.append((numerator, denominator))
        if per_unit % denominator:
            per_unit = math.lcm(per_unit, denominator)
            if per_unit > 10**_MOST_PLACES:
                return None
    # A power of ten where one fits, so that a Decimal gets the same ticks as the float it equals.
    decimal = next((10**k for k in range(per_unit.bit_length()) if 10**k % per_unit == 0), per_unit)
    for unit in dict.fromkeys((min(decimal, per_unit << 64), per_unit)):
        ticks = [numerator * (unit // denominator) for numerator, denominator in ratios]
        if unit <= 10**_MOST_PLACES and sum(ticks) <= MAX_TIME:
            return Scaled(np.array(ticks, np.int64), unit)
    return None


def _as_floats(numbers: list[Any]) -> Floats:
    try:
        return np.array([float(number) for number in numbers], np.float64)
    except OverflowError:
        return np.array([math.inf])


def _onto_grid(values: Floats) -> Scaled:
    # The grid comes from integer sums alone: float sums depend on the platform's order of adding.
    longest = float(values.max())
    if longest < math.inf:
        exponent = _GRID_BITS - len(values).bit_length() - math.frexp(longest)[1]
        total_bits = (int(_round_down(values, exponent).sum()) + len(values)).bit_length()
        if total_bits - exponent <= 1023:
            exponent += _GRID_BITS - total_bits
            return Scaled(_round_down(values, exponent), None, values, exponent)
    raise InputError("the total of the durations is too large for a float; use a coarser unit")


def _round_down(values: Floats, exponent: int) -> Times:
    ticks = np.empty(len(values), np.int64)
    with np.errstate(under="ignore"):
        if exponent > 1000:
            values, exponent = values * 2.0**1000, exponent - 1000
        np.multiply(values, 2.0**exponent, out=ticks, casting="unsafe")
    return ticks
