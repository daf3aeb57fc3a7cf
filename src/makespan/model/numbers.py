"""Checks a caller's numbers, and copies them into one of three forms that lose nothing."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from makespan import _core
from makespan.model.arrays import MAX_TIME, Floats, Times
from makespan.model.errors import InputError, shown
from makespan.model.jobs import Column

# Says what the value at an index is, as in "the duration of job 'a'".
Label: TypeAlias = Callable[[int], str]
# The list is for what no array holds: Decimals, Fractions, and huge integers among floats.
Numbers: TypeAlias = Times | Floats | list[Any]

_NUMPY_SCALARS = {np.dtype(code).type for code in np.typecodes["AllInteger"] + "efd"}


def checked_numbers(values: Column, label: Label) -> Numbers:
    """Return a private copy of `values`, all of which are finite and at least 0."""
    if isinstance(values, np.ndarray):
        return _from_array(values, label)
    fast = _from_builtins(values, label)
    if fast is not None:
        return fast
    kinds = set(map(type, values))
    if len(kinds) == 1 and kinds <= _NUMPY_SCALARS:
        return _from_array(np.array(values), label)
    plain = [_plain(value, index, label) for index, value in enumerate(values)]
    fast = _from_builtins(plain, label)
    if fast is not None:
        return fast
    if all(type(value) is int for value in plain):
        raise _too_large(plain.index(max(plain)), label)
    return plain


def _from_builtins(values: Column, label: Label) -> Numbers | None:
    integers = np.empty(len(values), np.int64)
    if _core.copy_integers(values, integers):
        return _checked_integers(integers, label)
    floats = integers.view(np.float64)
    if _core.copy_floats(values, floats) and floats.min() >= 0 and floats.max() < math.inf:
        return floats
    return None


def _from_array(values: np.ndarray[Any, Any], label: Label) -> Numbers:
    kind = values.dtype.kind
    if kind in "iu":
        if kind == "u" and len(values) and int(values.max()) > MAX_TIME:
            raise _too_large(int(values.argmax()), label)
        return _checked_integers(values.astype(np.int64, order="C"), label)
    if kind == "f":
        with np.errstate(all="ignore"):
            floats = values.astype(np.float64, order="C")
        if len(floats) and not (floats.min() >= 0 and floats.max() < math.inf):
            index = int(np.argmin((floats >= 0) & (floats < math.inf)))
            _plain(float(floats[index]), index, label)
        return floats
    if kind != "O" and len(values):
        _plain(values[0], 0, label)
    return checked_numbers(list(values), label)


def _checked_integers(values: Times, label: Label) -> Times:
    if _core.checked_total(values) is None:
        index = int(np.argmax(values < 0))
        _plain(int(values[index]), index, label)
        raise _too_large(int(np.argmax(np.cumsum(values) < 0)), label)
    return values


def _too_large(index: int, label: Label) -> InputError:
    return InputError(
        f"the total is too large for 64 bits: {label(index)} takes it past {MAX_TIME:,}; "
        "use a coarser unit"
    )


def _plain(value: Any, index: int, label: Label) -> Any:
    """Return a valid `value` as an int, float, Decimal or Fraction."""
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        value = value[()] if isinstance(value, np.ndarray) else value.item()
    if isinstance(value, Decimal):
        finite = value.is_finite()
    elif isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real):
        raise InputError(f"{label(index)} must be a number, not {shown(value)}")
    elif isinstance(value, numbers.Integral):
        value, finite = int(value), True
    elif isinstance(value, numbers.Rational):
        value, finite = Fraction(int(value.numerator), int(value.denominator)), True
    else:
        value = float(value)
        finite = math.isfinite(value)
    if not finite:
        raise InputError(f"{label(index)} must be finite, not {shown(value)}")
    if value < 0:
        raise InputError(f"{label(index)} must not be negative, but is {shown(value)}")
    return value
