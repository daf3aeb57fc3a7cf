"""Turns numbers into integers with a common denominator, so that their sums are exact."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

# The type of an array's elements depends on the size of the numbers, so NumPy cannot be told it.
Array: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]
Number: TypeAlias = int | float | Decimal | Fraction

# A float tells apart all decimals of up to this many digits, so it stands for just one of them.
FLOAT_DIGITS = 15
# With a total of up to this many bits, the sum of two loads fits in int64. Beyond it, arrays hold
# Python's integers, which are slower but cannot overflow.
INT64_BITS = 62
_MANTISSA_BITS = 53


class _Quotients(NamedTuple):
    numerators: Array
    denominator: int


def as_written(number: Number) -> Decimal | Fraction:
    """The number in a type that holds its written value: the float 0.1 becomes a tenth."""
    if type(number) is Fraction:
        return number
    return Decimal(str(number))


def exact(number: Number) -> Fraction:
    """The number as it was written: 0.1 is a tenth."""
    return Fraction(as_written(number))


def as_array(numbers: Sequence[Number]) -> Array:
    """The numbers in a type of array that rounds none of them."""
    types = set(map(type, numbers))
    if types == {float}:
        return np.array(numbers, float)
    if types <= {int} and max(numbers, default=0) < 2**63:
        return np.array(numbers, np.int64)
    return np.array(numbers, object)


def has_only_integers(numbers: Array) -> bool:
    """Whether the numbers are integers by type. The float 2.0 is not."""
    if numbers.dtype == object:
        return all(type(number) is int for number in numbers)
    return numbers.dtype.kind == "i"


def to_integers(*arrays: Array) -> tuple[list[Array], int]:
    """The arrays, all multiplied by one scale that makes them whole, and that scale.

    >>> to_integers(np.array([0.1, 2.25]), np.array([3]))
    ([array([ 10, 225]), array([300])], 100)
    """
    quotients = [_as_quotients(array) for array in arrays]
    scale = math.lcm(*(own.denominator for own in quotients))
    total = 0
    for numerators, denominator in quotients:
        total += sum(numerators.tolist()) * (scale // denominator)
    dtype = np.int64 if max(total, scale) < 2**INT64_BITS else object

    scaled = []
    for numerators, denominator in quotients:
        integers = numerators.astype(dtype, copy=False)
        if denominator != scale:
            integers = integers * (scale // denominator)
        scaled.append(integers)
    return scaled, scale


def _as_quotients(numbers: Array) -> _Quotients:
    if numbers.dtype.kind == "i" or len(numbers) == 0:
        return _Quotients(numbers, 1)
    if numbers.dtype.kind == "f":
        return _short_decimals(numbers) or _binary_fractions(numbers)
    ratios = [as_written(number).as_integer_ratio() for number in numbers.tolist()]
    common = math.lcm(*{bottom for _, bottom in ratios})
    numerators = [top * (common // bottom) for top, bottom in ratios]
    return _Quotients(np.array(numerators, object), common)


def _short_decimals(floats: Array) -> _Quotients | None:
    """The decimals that were written, if all of the floats were written with few digits."""
    for places in range(FLOAT_DIGITS + 1):
        scale = 10**places
        if floats.max() >= 10**FLOAT_DIGITS / scale:
            break
        numerators = np.rint(floats * scale)
        if np.array_equal(numerators / scale, floats):
            return _Quotients(numerators.astype(np.int64), scale)
    return None


def _binary_fractions(floats: Array) -> _Quotients:
    """Any floats at their exact value, which is an integer times a power of two."""
    mantissas, exponents = np.frexp(floats)
    integers = np.ldexp(mantissas, _MANTISSA_BITS).astype(np.int64)
    exponents -= _MANTISSA_BITS
    least_exponent = min(int(exponents.min()), 0)
    numerators = integers.astype(object)
    numerators <<= (exponents - least_exponent).astype(object)
    return _Quotients(numerators, 1 << -least_exponent)
