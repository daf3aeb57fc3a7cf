"""Turns checked numbers into 64-bit integers, and results back into the caller's unit."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeGuard

import numpy as np

import makespan._core as _core
from makespan.model.arrays import MAX_TIME, Floats, Indices, Times
from makespan.model.errors import InputError
from makespan.model.numbers import Number, Numbers

# On a grid, a plan this close to its bound (relatively) is called optimal.
GRID_TOLERANCE = 1e-9
# The total on a grid has this many bits, which leaves room to add a capacity to it.
_GRID_BITS = 61
# Decimals with more places than this are beyond a float, in which results are given.
_MOST_PLACES = 300
# Unless the longest job reaches this, what the others lose to underflow could falsify a bound.
_LEAST_PRECISE = 1e-290
# Just short of the largest float, so that no rounding takes a load to infinity.
_LARGEST_TOTAL = 1.79e308
LARGEST_LIMIT = 1.795e308  # above any total that is accepted
# No sum of ticks is outside this range, and a Decimal far outside it is slow to spell out.
_LEAST_EXACT_LIMIT = Fraction(1, 10**400)
_LARGEST_EXACT_LIMIT = 10**400
# Rounding to a float twice changes a number by less than one part in 2 to this power.
_SAFE_FLOAT_BITS = 50
# A power of two that a float holds. A larger scale is applied in two steps.
_LARGEST_EXPONENT = 1000
_TOO_LARGE = "the total of the durations is too large for a float; use a coarser unit"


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
        if self.rounded_from is not None:
            # Leave room for two roundings that may have gone up: a Decimal to a float, and this.
            safe_ticks = ticks - (ticks >> _SAFE_FLOAT_BITS)
            longest = float(self.rounded_from.max())
            return max(math.ldexp(safe_ticks, -self.exponent), longest)
        if self.per_unit is None:
            return ticks
        return ticks / self.per_unit

    def ticks_within(self, limit: Number) -> int:
        """The largest sum of ticks within a checked limit.

        A sum meets a float if it does as the nearest float, which is how it would be reported.
        """
        are_integers = self.per_unit is None and self.rounded_from is None
        if are_integers and type(limit) is int:  # which spares the slow fractions
            return limit
        per_unit = Fraction(2) ** self.exponent
        if self.per_unit is not None:
            per_unit *= self.per_unit
        is_on_grid = self.rounded_from is not None
        are_decimals = self.per_unit is not None
        if is_on_grid or (are_decimals and isinstance(limit, float)):
            return _ticks_within_float(limit, per_unit)
        if limit < _LEAST_EXACT_LIMIT:
            return 0
        if limit > _LARGEST_EXACT_LIMIT:
            limit = _LARGEST_EXACT_LIMIT
        return math.floor(Fraction(limit) * per_unit)

    def limits(self, given: Sequence[Number], label: str) -> Times:
        """Checked limits on sums of these numbers, in ticks, and none above their total.

        On a grid, every sum that keeps a limit in the caller's numbers must keep it in ticks, or a
        bound would be false. So there is room for Decimals that went up as floats. A sum that keeps
        it in ticks must not pass it by more than `GRID_TOLERANCE`, or else the limit is refused.
        """
        total = int(self.ticks.sum())
        ticks_of = {}
        for limit in set(given):
            ticks = self.ticks_within(limit)
            if self.rounded_from is not None and ticks > 0:
                ticks += (ticks >> _SAFE_FLOAT_BITS) + 1
            ticks_of[limit] = min(total, ticks)
        limits = np.array([ticks_of[limit] for limit in given], np.int64)
        if self._loses_too_much(limits):
            raise InputError(f"{label} is too small beside the total to be kept in 64 bits")
        return limits

    def capped(self, limit: Number) -> "Scaled":
        """A finer grid, for sums within `limit` only: a number that passes it is cut short."""
        floats = self.rounded_from
        if floats is None:
            return self
        least_positive = floats[floats > 0].min()
        ceiling = max(2 * _limit_as_float(limit), least_positive)
        return _onto_grid(floats.clip(0, ceiling))

    def total(self, chosen: Indices) -> int | float:
        """The sum of some of the numbers, in the caller's unit."""
        if self.rounded_from is not None:
            return math.fsum(self.rounded_from[chosen].tolist())
        return self.bound(int(self.ticks[chosen].sum()))

    def exact_values(self, ticks: Times) -> Times | Floats:
        """Sums of unrounded ticks in the caller's unit, each the nearest float to its value."""
        if self.per_unit is None:
            return ticks
        divisor = float(self.per_unit)
        # A division of floats is rounded correctly where both are exact. Python's always is.
        if divisor == self.per_unit and ticks.max() < 2**53:
            return ticks / divisor
        return np.array([value / self.per_unit for value in ticks.tolist()], np.float64)

    def _loses_too_much(self, limits: Times) -> bool:
        """Whether a sum within one of the limits can have lost a noticeable part on the grid.

        Each number of a sum has lost less than a tick, and the smallest make the longest sum.
        """
        if self.rounded_from is None:
            return False
        harmless_loss = limits * (GRID_TOLERANCE / 2)
        if harmless_loss.min() >= len(self.ticks):
            return False
        smallest_first = np.sort(self.ticks[self.rounded_from > 0])
        most_terms = smallest_first.cumsum().searchsorted(limits, "right")
        return bool((most_terms > harmless_loss).any())


def scale(numbers: Numbers) -> Scaled:
    """Scale exactly where the total fits in 64 bits, and onto a grid otherwise."""
    if isinstance(numbers, list):
        exact = _scale_exact_types(numbers)
        if exact is not None:
            return exact
        return _onto_grid(_as_floats(numbers))
    if _are_integers(numbers):
        return Scaled(numbers)
    floats = np.asarray(numbers, np.float64)
    ticks = np.empty(len(floats), np.int64)
    places = _core.scale_decimals(floats, ticks)
    if places is not None and _core.checked_total(ticks) is not None:
        return Scaled(ticks, 10**places)
    return _onto_grid(floats)


def _are_integers(numbers: Times | Floats) -> TypeGuard[Times]:
    return numbers.dtype.kind == "i"


def _limit_as_float(limit: Number) -> float:
    if limit > LARGEST_LIMIT:
        return LARGEST_LIMIT
    return float(limit)


def _ticks_within_float(limit: Number, per_unit: Fraction) -> int:
    """The largest number of ticks whose nearest float is within the limit."""
    latest = _limit_as_float(limit)
    halfway_to_next = Fraction(latest) + Fraction(math.ulp(latest)) / 2
    ticks = math.floor(halfway_to_next * per_unit)
    if float(ticks / per_unit) > latest:  # it is just halfway, and the tie goes up
        return ticks - 1
    return ticks


def _scale_exact_types(numbers: Sequence[Number]) -> Scaled | None:
    """Decimals get a power of ten, and so the same ticks and plan as the floats that they equal."""
    ratios = []
    per_unit = 1
    for number in numbers:
        if isinstance(number, float):
            number = Decimal(repr(number))
        if isinstance(number, Decimal) and number and abs(number.adjusted()) > _MOST_PLACES:
            return None
        numerator, denominator = number.as_integer_ratio()
        ratios.append((numerator, denominator))
        while per_unit % denominator:
            if isinstance(number, Decimal):
                per_unit *= 10
            else:
                per_unit = math.lcm(per_unit, denominator)
            if per_unit > 10**_MOST_PLACES:
                return None
    ticks = [numerator * (per_unit // denominator) for numerator, denominator in ratios]
    if sum(ticks) > MAX_TIME:
        return None
    return Scaled(np.array(ticks, np.int64), per_unit)


def _as_floats(numbers: Sequence[Number]) -> Floats:
    try:
        floats = np.array([float(number) for number in numbers], np.float64)
    except OverflowError:
        raise InputError(_TOO_LARGE) from None
    if floats.max() < _LEAST_PRECISE:
        raise InputError("the durations are too small for a float; use a finer unit")
    return floats


def _onto_grid(values: Floats) -> Scaled:
    """Round down to the finest grid on which the total has `_GRID_BITS` bits.

    A first grid is safe even if every value is as large as the largest. The total on that one shows
    how much finer the grid can be. No floats are added, as their sum depends on the platform.
    """
    longest = float(values.max())
    if longest == math.inf:
        raise InputError(_TOO_LARGE)
    _, longest_bits = math.frexp(longest)
    exponent = _GRID_BITS - len(values).bit_length() - longest_bits
    ticks = np.empty(len(values), np.int64)
    _round_down(values, exponent, ticks)
    ceiling = int(ticks.sum()) + len(values)  # each value has lost less than a tick
    if exponent < 0 and ceiling << -exponent > _LARGEST_TOTAL:
        raise InputError(_TOO_LARGE)
    exponent += _GRID_BITS - ceiling.bit_length()
    _round_down(values, exponent, ticks)
    return Scaled(ticks, rounded_from=values, exponent=exponent)


def _round_down(values: Floats, exponent: int, ticks: Times) -> None:
    """Write each value times 2**`exponent`, rounded down, to `ticks`."""
    with np.errstate(under="ignore"):
        if exponent > _LARGEST_EXPONENT:
            values = values * 2.0**_LARGEST_EXPONENT
            exponent -= _LARGEST_EXPONENT
        np.multiply(values, 2.0**exponent, out=ticks, casting="unsafe")
