"""Checks a caller's numbers, and copies them into one of three forms that lose nothing.

The forms are an array of integers, an array of floats, and a list of exact numbers. Timedeltas
become seconds.
"""

import math
import numbers
from collections.abc import Callable, Sequence
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

import makespan._core as _core
from makespan.model.arrays import MAX_TIME, Floats, Times
from makespan.model.errors import InputError, shown
from makespan.model.jobs import AnyArray, Column

Number: TypeAlias = int | float | Decimal | Fraction
# Says what the value at an index is, as in "the duration of job 'a'".
Label: TypeAlias = Callable[[int], str]
# The list is for what no array holds: Decimals, Fractions, and huge integers among floats. Its
# items are of type `Number`, but a type checker would refuse arithmetic on that union.
Numbers: TypeAlias = Times | Floats | list[Any]


class _TimeUnit(NamedTuple):
    """A unit of `factor` * 10**-`places` seconds."""

    factor: int
    places: int


# NumPy's units of time, but for months and years, which vary in length.
_TIME_UNITS = {
    "W": _TimeUnit(604_800, 0),
    "D": _TimeUnit(86_400, 0),
    "h": _TimeUnit(3_600, 0),
    "m": _TimeUnit(60, 0),
    "s": _TimeUnit(1, 0),
    "ms": _TimeUnit(1, 3),
    "us": _TimeUnit(1, 6),
    "ns": _TimeUnit(1, 9),
    "ps": _TimeUnit(1, 12),
    "fs": _TimeUnit(1, 15),
    "as": _TimeUnit(1, 18),
}
# NumPy's integers, and its floats of up to 64 bits.
_NUMPY_SCALARS = {np.dtype(code).type for code in np.typecodes["AllInteger"] + "efd"}
_PYTHON_NUMBERS = {int, float, Decimal, Fraction}
# A decimal of up to 15 digits comes back unchanged from a float.
_EXACT_IN_FLOAT = 10**15


def checked_numbers(values: Column, label: Label) -> Numbers:
    """Return a private copy of `values`, all of which are finite and at least 0."""
    if isinstance(values, np.ndarray):
        return _from_array(values, label)
    array = _from_builtins(values, label)
    if array is not None:
        return array
    return _from_objects(values, label)


def as_python(numbers: Numbers) -> list[Any]:
    """The numbers as a list of Python's own."""
    return numbers if isinstance(numbers, list) else numbers.tolist()


def _from_builtins(values: Sequence[object], label: Label) -> Times | Floats | None:
    """The quick way, for ints and floats. None leaves the values to be checked one by one."""
    integers = np.empty(len(values), np.int64)
    if _core.copy_integers(values, integers):
        return _checked_integers(integers, label)
    floats = integers.view(np.float64)
    if _core.copy_floats(values, floats) and _are_valid(floats):
        return floats
    return None


def _from_objects(values: Sequence[object], label: Label) -> Numbers:
    """The slow way, for every other type of number, and to say which value is wrong."""
    types = set(map(type, values))
    if len(types) == 1 and types <= _NUMPY_SCALARS:
        return _from_array(np.array(values), label)
    if not types <= _PYTHON_NUMBERS:
        values = [_unwrapped(value) for value in values]
        if isinstance(values[0], timedelta | np.timedelta64):
            return [_seconds(value, index, label) for index, value in enumerate(values)]
    plain = [_checked_number(value, index, label) for index, value in enumerate(values)]
    array = _from_builtins(plain, label)
    if array is not None:
        return array
    if all(type(value) is int for value in plain):
        raise _too_large(plain.index(max(plain)), label)
    return plain


def _from_array(values: AnyArray, label: Label) -> Numbers:
    kind = values.dtype.kind
    if kind in "iu":
        if kind == "u" and int(values.max(initial=0)) > MAX_TIME:
            raise _too_large(int(values.argmax()), label)
        return _checked_integers(values.astype(np.int64, order="C"), label)
    if kind == "f":
        return _from_floats(values, label)
    if len(values) > 0:
        if kind == "m":
            return _from_timedeltas(values, label)
        if kind != "O":  # such as text, dates or booleans
            _checked_number(values[0], 0, label)
    return checked_numbers(list(values), label)


def _from_floats(values: AnyArray, label: Label) -> Floats:
    with np.errstate(all="ignore"):
        floats = values.astype(np.float64, order="C")
    if len(floats) > 0 and not _are_valid(floats):
        is_valid = (floats >= 0) & (floats < math.inf)
        first_bad = int(np.argmin(is_valid))
        _checked_number(float(floats[first_bad]), first_bad, label)  # which raises the error
    return floats


def _are_valid(floats: Floats) -> bool:
    """Whether all are finite and at least 0. A NaN fails both comparisons."""
    return bool(floats.min() >= 0 and floats.max() < math.inf)


def _from_timedeltas(values: AnyArray, label: Label) -> Numbers:
    """Seconds, as floats if each of those prints as its exact value, and otherwise as Decimals."""
    counts = values.astype(np.int64)
    # NaT is the least of all, so if any value is wrong, the least is.
    least = int(counts.argmin())
    _seconds(values[least], least, label)
    unit, multiple = np.datetime_data(values.dtype)
    factor, places = _TIME_UNITS[unit]
    factor *= multiple
    # pandas may count whole seconds in nanoseconds.
    while places > 0 and counts.max() >= _EXACT_IN_FLOAT:
        if (counts % 1000).any():
            break
        counts = counts // 1000
        places -= 3
    if int(counts.max()) * factor < _EXACT_IN_FLOAT:
        floats: Floats = counts * factor / float(10**places)
        return floats
    return [_seconds(value, index, label) for index, value in enumerate(values)]


def _seconds(given: object, index: int, label: Label) -> Decimal:
    """Return a valid timedelta as its exact number of seconds."""
    value = given
    if hasattr(value, "to_timedelta64"):  # pandas has nanoseconds, which timedelta would drop
        value = value.to_timedelta64()
    if isinstance(value, timedelta):
        count = value // timedelta.resolution
        places = _TIME_UNITS["us"].places
    elif isinstance(value, np.timedelta64):
        if np.isnat(value):
            raise InputError(f"{label(index)} must be finite, not {shown(given)}")
        unit, multiple = np.datetime_data(value.dtype)
        if unit not in _TIME_UNITS:
            raise InputError(f"{label(index)} must have a unit of fixed length, not {shown(given)}")
        factor, places = _TIME_UNITS[unit]
        count = int(value.astype(np.int64)) * multiple * factor
    else:
        raise InputError(f"{label(index)} must be a timedelta like {label(0)}, not {shown(given)}")
    if count < 0:
        raise InputError(f"{label(index)} must not be negative, but is {shown(given)}")
    while places > 0 and count % 10 == 0:
        count //= 10
        places -= 1
    return Decimal(f"{count}e-{places}")


def _checked_integers(values: Times, label: Label) -> Times:
    if _core.checked_total(values) is not None:
        return values
    if values.min() < 0:
        first_negative = int(np.argmax(values < 0))
        _checked_number(values.item(first_negative), first_negative, label)  # which raises
    # The running total turns negative where it first overflows.
    first_overflow = int(np.argmax(np.cumsum(values) < 0))
    raise _too_large(first_overflow, label)


def _too_large(index: int, label: Label) -> InputError:
    return InputError(
        f"the total is too large for 64 bits: {label(index)} takes it past {MAX_TIME:,}; "
        "use a coarser unit"
    )


def _unwrapped(value: Any) -> object:
    """The value inside an Arrow scalar, or inside an array or tensor of no dimensions."""
    if hasattr(type(value), "as_py"):
        return value.as_py()
    if getattr(value, "ndim", None) != 0 or isinstance(value, np.generic):
        return value
    if isinstance(value, np.ndarray):
        return value[()]
    return value.item()


def _checked_number(value: object, index: int, label: Label) -> Number:
    """Return a valid `value` as an int, float, Decimal or Fraction."""
    number: Number
    is_finite = True
    if isinstance(value, Decimal):
        number = value
        is_finite = value.is_finite()
    elif isinstance(value, timedelta | np.timedelta64):
        raise InputError(f"{label(index)} must be a number like {label(0)}, not {shown(value)}")
    elif isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{label(index)} must be a number, not {shown(value)}")
    elif isinstance(value, numbers.Integral):
        number = int(value)
    elif isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        number = float(value)
        is_finite = math.isfinite(number)
    if not is_finite:
        raise InputError(f"{label(index)} must be finite, not {shown(number)}")
    if number < 0:
        raise InputError(f"{label(index)} must not be negative, but is {shown(number)}")
    return number
