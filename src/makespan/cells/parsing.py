"""The ways to write one duration: a number, a clock time, or numbers with units."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

SECONDS = {
    word: Decimal(seconds)
    for words, seconds in {
        "ns": "1e-9",
        "us µs μs": "1e-6",
        "ms msec millisecond milliseconds": "0.001",
        "s sec secs second seconds": "1",
        "m min mins minute minutes": "60",
        "h hr hrs hour hours": "3600",
        "d day days": "86400",
    }.items()
    for word in words.split()
}
BYTES = {"b": 1, "byte": 1, "bytes": 1} | {
    prefix + suffix: base**power
    for power, prefix in enumerate("kmgtp", 1)
    for suffix, base in (("", 1024), ("i", 1024), ("ib", 1024), ("b", 1000))
}

_LONGEST = 200
_GAPS = " '\u2019"
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # East Asian forms of ASCII
_NEXT_UNIT = {"h": "m", "m": "s"}
_NUMBER = rf"(?:\d+(?:[.,]\d+|[{_GAPS}]\d{{3}}(?!\d))*[.]?|[.,]\d+)(?:e[+-]?\d{{1,3}})?"
_PLAIN = re.compile(r"-?[0-9]{1,200}(?:\.[0-9]{1,200})?(?:[eE][+-]?[0-9]{1,3})?")
_BARE = re.compile(_NUMBER, re.ASCII)
_TERM = re.compile(rf"({_NUMBER}) ?([a-zµμ]+)\.?(?:,? (?:and )?)?", re.ASCII)
_CLOCK = re.compile(
    r"(?:(\d+)(?:-| days?,? )(?=\d+:\d+:))?(\d+):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d+))?", re.ASCII
)
_WITH_MARK = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group}{_GAPS}]\d{{3}})+|[1-9]\d?(?:,\d\d)+[{group}]\d{{3}})"
        rf"(?:[{point}](\d*))?(e.*)?"
    )
    for mark, point, group in (("point", ".", ","), ("comma", ",", "."))
}


class Written(NamedTuple):
    """A duration as pairs of number and unit, before its column settles what they mean.

    A bare number has the unit "". The fields of a clock time with only two have the unit ":".
    """

    terms: tuple[tuple[str, str], ...]
    is_clock: bool = False


@lru_cache(maxsize=4096)
def parse(cell: str) -> Written | None:
    """Take `cell` apart, if it is a duration.

    >>> parse("1H 30min").terms
    (('1', 'h'), ('30', 'min'))
    """
    text = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    text = " ".join(text.lower().split()).removeprefix("+")
    if len(text) > _LONGEST:
        return None
    if _BARE.fullmatch(text):
        return Written(((text, ""),))
    if clock := _CLOCK.fullmatch(text):
        days, first, second, third, fraction = clock.groups()
        fraction = f".{fraction}" if fraction else ""
        if third is None:
            return Written(((first, ":"), (second + fraction, ":")), True)
        fields = (days or "0", first, second, third + fraction)
        return Written(tuple(zip(fields, "dhms", strict=True)), True)
    if iso := re.fullmatch(r"p(\d+d)?t(.+)", text):  # ISO 8601
        text = "".join(iso.groups(""))
    if short := re.fullmatch(r"(?:\d+h)?\d+([hm])[0-5]\d", text):  # 1h30
        text += _NEXT_UNIT[short[1]]
    terms: list[tuple[str, str]] = []
    position = 0
    while term := _TERM.match(text, position):
        terms.append((term[1], term[2]))
        position = term.end()
    if not terms or position < len(text):
        return None
    scales = [SECONDS.get(unit, 0) for _, unit in terms]
    is_time = all(scales) and scales == sorted(set(scales), reverse=True)
    return Written(tuple(terms)) if is_time or (len(terms) == 1 and terms[0][1] in BYTES) else None


def is_duration(cell: str) -> bool:
    """Whether `cell` has the form of a duration, even a negative one."""
    return len(cell) <= _LONGEST and parse(cell.strip().removeprefix("-")) is not None


def exact_value(cell: str) -> Decimal | None:
    """A number or a time as our own plans write it, which needs no other cell to explain it."""
    if _PLAIN.fullmatch(cell):
        return Decimal(cell)
    written = parse(cell)
    total = Decimal(0)
    for number, unit in written.terms if written else ():
        value = number_value(number, "point")
        value = number_value(number, "comma") if value is None else value
        if value is None or (unit and unit not in SECONDS):
            return None
        total += value * SECONDS.get(unit, 1)
    return total if written else None


def number_value(number: str, mark: str) -> Decimal | None:
    """What `number` is with this decimal mark, "point" or "comma"; None if that does not fit it.

    >>> [number_value("1.234,5", mark) for mark in ("point", "comma")]
    [None, Decimal('1234.5')]
    """
    if number.isdigit():
        return Decimal(number)
    match = _WITH_MARK[mark].fullmatch(number)
    if match is None:
        return None
    whole, fraction, exponent = match.groups("")
    return Decimal(f"0{''.join(filter(str.isdigit, whole))}.{fraction}{exponent}")
