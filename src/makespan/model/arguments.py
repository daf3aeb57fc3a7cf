"""Checks on the scalar arguments of the public functions."""

import math
import operator
from typing import SupportsFloat, SupportsIndex

import numpy as np

from makespan.model.errors import InputError, shown, term

MAX_MACHINES = 10_000_000
_BOOLEANS = (bool, np.bool_)
_NOT_REAL = (*_BOOLEANS, str, bytes, np.complexfloating)  # though `float` would take them


def whole_number(value: object, argument: str, least: int, most: int) -> int:
    """Return `value` as an int within the limits. 4.0 counts as whole; True and "4" do not."""
    number = value if type(value) is int else _as_int(value)
    if number is None:
        raise InputError(f"{argument} must be a whole number, not {shown(value)}")
    if number < least:
        raise InputError(f"{argument} must be at least {least:,}, not {shown(number)}")
    if number > most:
        raise InputError(f"{argument} must be at most {most:,}, not {shown(number)}")
    return number


def machine_count(value: object) -> int:
    """Return `value` as a number of machines."""
    if type(value) is int and 1 <= value <= MAX_MACHINES:
        return value
    return whole_number(value, term("machines"), 1, MAX_MACHINES)


def flag(value: object, argument: str) -> bool:
    """Return `value` as a bool. Nothing else counts as true or false."""
    if not isinstance(value, _BOOLEANS):
        raise InputError(f"{argument} must be True or False, not {shown(value)}")
    return bool(value)


def non_negative(value: object, argument: str) -> float:
    """Return `value` as a finite float of at least 0."""
    if type(value) is float and 0 <= value < math.inf:
        return value
    number = _as_float(value)
    if number is None:
        raise InputError(f"{argument} must be a number, not {shown(value)}")
    if not 0 <= number < math.inf:
        raise InputError(f"{argument} must be finite and at least 0, not {shown(value)}")
    return number


def _as_int(value: object) -> int | None:
    if isinstance(value, float | np.floating) and value.is_integer():
        return int(value)
    if isinstance(value, _BOOLEANS) or not isinstance(value, (np.integer, SupportsIndex)):
        return None
    try:
        return int(operator.index(value))
    except TypeError:  # such as an array of several numbers
        return None


def _as_float(value: object) -> float | None:
    if isinstance(value, _NOT_REAL):
        return None
    # The built-in types come first, since a test against a protocol takes microseconds.
    if not isinstance(value, (int, float, SupportsFloat, SupportsIndex)):
        return None
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None
