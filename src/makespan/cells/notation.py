"""Shows results in the way that a file wrote its durations."""

import math
from decimal import Decimal
from enum import Enum
from typing import TypeAlias

import numpy as np

Amount: TypeAlias = int | float | Decimal

_SHOWN_DIGITS = 12  # beyond these, a sum of floats shows its rounding errors
# A number outside this range is shorter with an exponent.
_LEAST_IN_FULL = 1e-6
_MOST_IN_FULL = 1e16
_BINARY_UNITS = ("B", "K", "M", "G", "T", "P", "E")
_METRIC_UNITS = (" B", " kB", " MB", " GB", " TB", " PB", " EB")
_LOG_ROUNDING = 1e-12  # the logarithm of 1000**k may come out just below k


class Notation(Enum):
    """A way to write durations. Each member's value is an example.

    Saved plans hold the members' names. The first member with each unit is that unit's default.
    """

    PLAIN = "5400"
    WORDS = "1h 30m"
    CLOCK = "1:30:00"
    BINARY = "1.5G"
    METRIC = "1.5 GB"

    @property
    def unit(self) -> str | None:
        """What the numbers count: "seconds", "bytes", or None if that is unknown."""
        if self is Notation.PLAIN:
            return None
        if self in (Notation.CLOCK, Notation.WORDS):
            return "seconds"
        return "bytes"

    def exact(self, value: Amount) -> str:
        """Text that reads back as `value`. Sizes are in bytes.

        >>> Notation.CLOCK.exact(3725.5), Notation.WORDS.exact(3605)
        ('1:02:05.5', '1h 5s')
        """
        if self is not Notation.CLOCK and self is not Notation.WORDS:
            return str(value)
        if isinstance(value, int):
            whole, fraction = value, ""
        else:
            whole, fraction = _whole_and_fraction(value)
        minutes, seconds = divmod(whole, 60)
        hours, minutes = divmod(minutes, 60)
        if self is Notation.CLOCK:
            return f"{hours}:{minutes:02}:{seconds:02}{fraction}"

        parts = []
        if hours:
            parts.append(f"{hours}h")
        if minutes:
            parts.append(f"{minutes}m")
        if seconds or fraction or not parts:
            parts.append(f"{seconds}{fraction}s")
        return " ".join(parts)

    def show(self, value: Amount) -> str:
        """Text for a person, rounded where more digits would be noise.

        >>> Notation.BINARY.show(1536), Notation.METRIC.show(1536), Notation.PLAIN.show(2 / 3)
        ('1.5K', '1.54 kB', '0.666666666667')
        """
        if self is Notation.BINARY:
            return _show_size(float(value), 1024, _BINARY_UNITS)
        if self is Notation.METRIC:
            return _show_size(float(value), 1000, _METRIC_UNITS)
        if isinstance(value, int):
            return self.exact(value)
        if self is Notation.PLAIN:
            return _show_number(value)
        return self.exact(_rounded_seconds(value))


def _rounded_seconds(seconds: Amount) -> float:
    """The seconds rounded to the millisecond, or to three digits if they are below 1."""
    if seconds >= 1:
        return round(float(seconds), 3)
    return float(f"{seconds:.3g}")


def _show_number(value: Amount) -> str:
    if value and not _LEAST_IN_FULL <= value < _MOST_IN_FULL:
        return f"{float(value):.{_SHOWN_DIGITS}g}"
    whole_digits = len(str(int(value)))
    digits = max(_SHOWN_DIGITS, whole_digits + 2)  # a large number keeps two places
    return np.format_float_positional(float(value), digits, fractional=False, trim="-")


def _show_size(size: float, base: int, units: tuple[str, ...]) -> str:
    """The size in the largest unit that fits. Each of `units` is `base` times the one before."""
    logarithm = math.log(max(size, 1), base)
    power = min(int(logarithm + _LOG_ROUNDING), len(units) - 1)
    number = f"{size / base**power:.2f}"
    return number.rstrip("0").rstrip(".") + units[power]


def _whole_and_fraction(value: Amount) -> tuple[int, str]:
    """The whole part, and the rest as text from the point on, if there is any."""
    text = str(value)
    if "e" in text or "E" in text:
        text = format(Decimal(text), "f")
    whole, _, digits = text.partition(".")
    digits = digits.rstrip("0")
    if not digits:
        return int(whole), ""
    return int(whole), "." + digits
