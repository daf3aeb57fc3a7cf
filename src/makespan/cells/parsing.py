"""The ways to write one duration: a number, a clock time, or numbers with units.

A cell alone may not say what it means: 1,234 has two values, and so have 1:30 and 90m. So `parse`
only takes a cell apart, and leaves its value to a caller that has seen the whole column.
"""

import re
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

_SECONDS_BY_SPELLINGS = {
    "ns": "1e-9",
    "us µs μs": "1e-6",
    "ms msec millisecond milliseconds": "0.001",
    "s sec secs second seconds": "1",
    "m min mins minute minutes": "60",
    "h hr hrs hour hours": "3600",
    "d day days": "86400",
}


def _units_of_size() -> dict[str, int]:
    units = {"b": 1, "byte": 1, "bytes": 1}
    for power, prefix in enumerate("kmgtp", 1):
        units[prefix] = 1024**power  # as `du -h` and `ls -h` mean it
        units[prefix + "i"] = 1024**power
        units[prefix + "ib"] = 1024**power
        units[prefix + "b"] = 1000**power
    return units


# The worth of each unit, in lower case. Only "m" is in both tables.
SECONDS = {
    unit: Decimal(seconds)
    for spellings, seconds in _SECONDS_BY_SPELLINGS.items()
    for unit in spellings.split()
}
BYTES = _units_of_size()

NO_UNIT = ""  # the unit of a bare number
CLOCK_FIELD = ":"  # the unit of both fields of 1:30, which could be h:mm or m:ss

_LONGEST_DURATION = 200  # characters
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # East Asian forms of ASCII
_GAPS = " '\u2019"  # these may separate thousands, whatever the decimal mark is
_NEXT_UNIT = {"h": "m", "m": "s"}

# 1234, 1,234.5, 1 234,5, .5 or 1e3
_NUMBER = rf"(?:\d+(?:[.,]\d+|[{_GAPS}]\d{{3}}(?!\d))*[.]?|[.,]\d+)(?:e[+-]?\d{{1,3}})?"
_BARE_NUMBER = re.compile(_NUMBER, re.ASCII)
# A number as a program prints it.
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,200}(?:\.[0-9]{1,200})?(?:[eE][+-]?[0-9]{1,3})?")
# "1h" or "2 hours, and ", with what joins it to the next term
_TERM = re.compile(rf"({_NUMBER}) ?([a-zµμ]+)\.?(?:,? (?:and )?)?", re.ASCII)
_CLOCK = re.compile(
    r"(?:(\d+)(?:-| days?,? )(?=\d+:\d+:))?"  # days, as in 2-01:00:00
    r"(\d+):([0-5]?\d)(?::([0-5]?\d))?"  # two fields or three
    r"(?:[.,](\d+))?",  # a fraction of the last
    re.ASCII,
)
_ISO_8601 = re.compile(r"p(\d+d)?t(.+)")  # p1dt2h30m
_LAST_UNIT_LEFT_OUT = re.compile(r"(?:\d+h)?\d+([hm])[0-5]\d")  # 1h30


def _number_pattern(mark: str, thousands: str) -> re.Pattern[str]:
    """Matches the whole part, the fraction and the exponent of a number with these signs."""
    ungrouped = r"\d*"
    in_threes = rf"[1-9]\d{{0,2}}(?:[{thousands}{_GAPS}]\d{{3}})+"
    indian = rf"[1-9]\d?(?:,\d\d)+[{thousands}]\d{{3}}"  # 12,34,567
    whole = f"{ungrouped}|{in_threes}|{indian}"
    return re.compile(rf"({whole})(?:[{mark}](\d*))?(e.*)?")


_NUMBER_WITH_MARK = {"point": _number_pattern(".", ","), "comma": _number_pattern(",", ".")}


class DurationTerm(NamedTuple):
    """A number as it is written, and its unit, which may be `NO_UNIT` or `CLOCK_FIELD`."""

    number: str
    unit: str


class Written(NamedTuple):
    """A duration as a sum of terms, before its column settles what they mean."""

    terms: tuple[DurationTerm, ...]
    is_clock: bool = False


@lru_cache(maxsize=4096)
def parse(cell: str) -> Written | None:
    """Take `cell` apart, if it is a duration.

    >>> parse("1H 30min").terms
    (DurationTerm(number='1', unit='h'), DurationTerm(number='30', unit='min'))
    """
    if not cell.isascii():
        cell = cell.translate(_FULL_WIDTH)
    text = " ".join(cell.lower().split())
    text = text.removeprefix("+")
    if len(text) > _LONGEST_DURATION:
        return None
    if _BARE_NUMBER.fullmatch(text):
        return Written((DurationTerm(text, NO_UNIT),))
    if clock := _CLOCK.fullmatch(text):
        return Written(_clock_terms(clock), is_clock=True)
    terms = _terms_with_units(text)
    if terms and (_is_time(terms) or _is_size(terms)):
        return Written(tuple(terms))
    return None


def _clock_terms(clock: re.Match[str]) -> tuple[DurationTerm, ...]:
    days, first, second, third, digits = clock.groups()
    fraction = f".{digits}" if digits else ""
    if third is None:
        return DurationTerm(first, CLOCK_FIELD), DurationTerm(second + fraction, CLOCK_FIELD)
    return (
        DurationTerm(days or "0", "d"),
        DurationTerm(first, "h"),
        DurationTerm(second, "m"),
        DurationTerm(third + fraction, "s"),
    )


def _terms_with_units(text: str) -> list[DurationTerm]:
    """The numbers in the text, each with the word after it. Empty if it has anything else."""
    if iso := _ISO_8601.fullmatch(text):
        days, time = iso.groups("")
        text = days + time
    if short := _LAST_UNIT_LEFT_OUT.fullmatch(text):
        text += _NEXT_UNIT[short[1]]
    terms = []
    position = 0
    while position < len(text):
        match = _TERM.match(text, position)
        if match is None:
            return []
        terms.append(DurationTerm(match[1], match[2]))
        position = match.end()
    return terms


def _is_time(terms: list[DurationTerm]) -> bool:
    """Whether all units are of time, from the largest down."""
    scales = [SECONDS.get(term.unit, 0) for term in terms]
    if not all(scales):
        return False
    return all(earlier > later for earlier, later in pairwise(scales))


def _is_size(terms: list[DurationTerm]) -> bool:
    return len(terms) == 1 and terms[0].unit in BYTES


def is_duration(cell: str) -> bool:
    """Whether `cell` has the form of a duration, even a negative one."""
    if len(cell) > _LONGEST_DURATION:
        return False
    return parse(cell.strip().removeprefix("-")) is not None


def exact_value(cell: str) -> Decimal | None:
    """A number or a time as our own plans write it, which needs no other cell to explain it."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return Decimal(cell)
    written = parse(cell)
    if written is None:
        return None
    total = Decimal(0)
    for number, unit in written.terms:
        value = number_value(number, "point")
        if value is None:
            value = number_value(number, "comma")
        if value is None:
            return None
        if unit != NO_UNIT and unit not in SECONDS:
            return None
        total += value * SECONDS.get(unit, 1)
    return total


def number_value(number: str, mark: str) -> Decimal | None:
    """What `number` is with this decimal mark, "point" or "comma"; None if that does not fit it.

    >>> [number_value("1.234,5", mark) for mark in ("point", "comma")]
    [None, Decimal('1234.5')]
    """
    if number.isdigit():
        return Decimal(number)
    match = _NUMBER_WITH_MARK[mark].fullmatch(number)
    if match is None:
        return None
    grouped, fraction, exponent = match.groups("")
    whole = "".join(filter(str.isdigit, grouped))
    return Decimal(f"0{whole}.{fraction}{exponent}")
