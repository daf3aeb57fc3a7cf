"""Numbers in a JSON plan, written so that they read back with the value that they had.

A decimal is written with all its digits. A fraction that has no finite decimal form is a string
such as "1/3", which only version 3 of the format has.
"""

import math
import re
import sys
from decimal import Decimal
from fractions import Fraction

from makespan.constraints.values import Quantity
from makespan.model.errors import InputError, shown

# The checker of certificates takes no longer numbers, and Python is slow to convert them.
_MOST_DIGITS = 999
_INTEGER = rf"-?[0-9]{{1,{_MOST_DIGITS}}}"
_FRACTION = rf"[0-9]{{1,{_MOST_DIGITS}}}/[1-9][0-9]{{0,{_MOST_DIGITS - 1}}}"


def number_text(number: Quantity) -> str:
    """The number as JSON. Only an int looks like one, since results keep that difference.

    >>> [number_text(x) for x in (3, Decimal(3), Fraction(1, 8), Fraction(1, 3))]
    ['3', '3.0', '0.125', '"1/3"']
    """
    if isinstance(number, float):
        return repr(abs(number))  # a saved plan has no minus zero
    if number > sys.float_info.max:
        raise InputError(f"{shown(number)} is too large for a saved plan")
    if isinstance(number, int):
        return repr(number)
    if isinstance(number, Decimal):
        return _decimal_text(number.copy_abs())
    if max(number.numerator, number.denominator).bit_length() > 3 * _MOST_DIGITS:
        raise InputError("a fraction has too many digits for a saved plan")
    decimal = as_decimal(number)
    return f'"{number}"' if decimal is None else _decimal_text(decimal)


def _decimal_text(number: Decimal) -> str:
    as_float = repr(float(number))
    if Decimal(as_float) == number:
        return as_float
    text = str(number).lower()
    return f"{text}.0" if text.isdigit() else text


def as_decimal(fraction: Fraction) -> Decimal | None:
    """The decimal that equals the fraction, if there is one."""
    # The denominator must be 2**a * 5**b, and then neither a nor b exceeds its length in bits.
    places = fraction.denominator.bit_length()
    digits, remainder = divmod(fraction.numerator * 10**places, fraction.denominator)
    if remainder:
        return None
    while places and digits % 10 == 0:
        digits //= 10
        places -= 1
    return Decimal(f"{digits}e-{places}")


def is_written_as_fraction(value: object) -> bool:
    """Whether this is a number that has no finite decimal form."""
    return isinstance(value, Fraction) and as_decimal(value) is None


def as_parsed(value: object) -> object:
    """A number, or a list of them, as Python's `json` reads it from a saved plan."""
    if isinstance(value, list | tuple):
        return [as_parsed(item) for item in value]
    if is_written_as_fraction(value):
        return str(value)
    return float(value) if isinstance(value, Decimal | Fraction) else value


def read_number(text: str) -> int | float | Decimal:
    """A JSON number, as a Decimal only where a float would not keep its digits.

    >>> read_number("3"), read_number("0.10"), read_number("0.10000000000000000001")
    (3, 0.1, Decimal('0.10000000000000000001'))
    """
    nearest = float(text)
    if repr(nearest) == text:
        return nearest
    if re.fullmatch(_INTEGER, text):
        return int(text)
    if not 0 < nearest < math.inf or len(text) > _MOST_DIGITS:
        return nearest
    exact = Decimal(text)
    return nearest if Decimal(repr(nearest)) == exact else exact


def read_fraction(text: str) -> Fraction | None:
    """The value of a text such as "1/3", and None for any other."""
    return Fraction(text) if re.fullmatch(_FRACTION, text) else None
