"""Shows results in the way that a file wrote its durations."""

import math
from decimal import Decimal
from enum import Enum
from typing import TypeAlias

import numpy as np

Amount: TypeAlias = int | float | Decimal


class Notation(Enum):
    """Saved plans hold these names. The first of each unit is its default."""

    PLAIN = "5400"
    WORDS = "1h 30m"
    CLOCK = "1:30:00"
    BINARY = "1.5G"
    METRIC = "1.5 GB"

    @property
    def unit(self) -> str | None:
        if self is Notation.PLAIN:
            return None
        return "seconds" if self in (Notation.CLOCK, Notation.WORDS) else "bytes"

    def exact(self, value: Amount) -> str:
        """Text that reads back as `value`. Sizes are in bytes.

        >>> Notation.CLOCK.exact(3725.5), Notation.WORDS.exact(3605)
        ('1:02:05.5', '1h 5s')
        """
        if self is not Notation.CLOCK and self is not Notation.WORDS:
            return str(value)
        whole, fraction = (value, "") if isinstance(value, int) else _split(value)
        minutes, seconds = divmod(whole, 60)
        hours, minutes = divmod(minutes, 60)
        if self is Notation.CLOCK:
            return f"{hours}:{minutes:02}:{seconds:02}{fraction}"
        text = (f"{hours}h " if hours else "") + (f"{minutes}m " if minutes else "")
        return f"{text}{seconds}{fraction}s" if seconds or fraction or not text else text[:-1]

    def show(self, value: Amount) -> str:
        """Text for a person, rounded where more digits would be noise.

        >>> Notation.BINARY.show(1536), Notation.METRIC.show(1536), Notation.PLAIN.show(2 / 3)
        ('1.5K', '1.54 kB', '0.666666666667')
        """
        if self.unit == "bytes":
            return self._size(float(value))
        if isinstance(value, int):
            return self.exact(value)
        if self.unit == "seconds":
            return self.exact(round(float(value), 3) if value >= 1 else float(f"{value:.3g}"))
        if value and not 1e-6 <= value < 1e16:
            return f"{float(value):.12g}"
        digits = max(12, len(str(int(value))) + 2)
        return np.format_float_positional(float(value), digits, fractional=False, trim="-")

    def _size(self, size: float) -> str:
        base = 1024 if self is Notation.BINARY else 1000
        power = min(6, int(math.log(max(size, 1), base) + 1e-12))
        number = f"{size / base**power:.2f}".rstrip("0").rstrip(".")
        if self is Notation.BINARY:
            return number + "BKMGTPE"[power]
        return f"{number} {' kMGTPE'[power].strip()}B"


def _split(value: Amount) -> tuple[int, str]:
    """The whole part, and the rest as text from the point on, if there is any."""
    text = str(value)
    if "e" in text or "E" in text:
        text = format(Decimal(text), "f")
    whole, point, fraction = text.partition(".")
    return int(whole), (point + fraction).rstrip("0").rstrip(".")
