"""Points in time as logs and spreadsheets write them: a date, a time of day, or both."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

_MORNING = timedelta(hours=6)
_LONGEST = 60  # characters in a date
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?:[T ,_]+(.+))?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?:[ ,]+(.+))?")
_TIME_OF_DAY = re.compile(
    r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?\s*(?:([ap])\.?m\.?)?",
    re.IGNORECASE,
)
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec"
_NAMED_MONTH = re.compile(
    r"(?:[a-z]{3,9},? )??(?:(?P<day>[0-9]{1,2})[ -])?"
    rf"(?P<month>{_MONTH_NAMES.replace(' ', '|')})[a-z]*\.?[ -]+"
    rf"(?(day)|(?P<late_day>[0-9]{{1,2}}),? )"
    r"(?P<year>[0-9]{4})(?:[ ,]+(?P<time>.+))?",
    re.IGNORECASE,
)
# Counts since 1970 that fall between 2001 and 2039, in seconds or in thousandths and so on.
_EPOCH_SECONDS = (10**9, 22 * 10**8)
_EPOCH_SPREAD = 0.1  # timestamps of one file lie within some five years, which sizes seldom do


def time_of_day(cell: str) -> timedelta | None:
    """The time since midnight.

    >>> str(time_of_day("1:30 PM")), time_of_day("25:00")
    ('13:30:00', None)
    """
    if not (match := _TIME_OF_DAY.fullmatch(cell.strip())):
        return None
    hours, minutes, seconds, half = match.groups("")
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    return timedelta(
        hours=hour, minutes=int(minutes), seconds=float(seconds.replace(",", ".") or 0)
    )


def dated(cell: str, day_first: bool) -> datetime | None:
    """A date with or without a time. `day_first` says what 01/02/2024 means."""
    text = cell.strip()
    if text.endswith((" UTC", " GMT")) and len(text) < _LONGEST:
        return (moment := dated(text[:-4], day_first)) and moment.replace(
            tzinfo=moment.tzinfo or UTC
        )
    if match := _YEAR_FIRST.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(re.sub(r" (?=[+-][0-9:]+$)", "", text))
        year, month, day, time = match.groups()
    elif match := _YEAR_LAST.fullmatch(text):
        day, mark, month, year, time = match.groups()
        year = year if len(year) == 4 else f"20{year}"
        if not day_first and mark != ".":
            day, month = month, day
    elif match := _NAMED_MONTH.fullmatch(text):
        year, day, time = match["year"], match["day"] or match["late_day"], match["time"]
        month = _MONTH_NAMES.split().index(match["month"].lower()) + 1
    else:
        return None
    since_midnight = time_of_day(time) if time else timedelta()
    with suppress(ValueError, OverflowError):
        if since_midnight is not None:
            return datetime(int(year), int(month), int(day)) + since_midnight
    return None


def is_date(cell: str) -> bool:
    """Whether a cell is a date, with or without a time."""
    return len(cell) < _LONGEST and bool(dated(cell, True) or dated(cell, False))


def is_moment(cell: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return time_of_day(cell) is not None or is_date(cell)


def is_daytime(cells: Sequence[str]) -> bool:
    """Whether all are times of day from the morning on. Durations mostly include shorter ones."""
    return bool(cells) and all((time_of_day(cell) or timedelta()) >= _MORNING for cell in cells)


def epoch_scale(numbers: list[float]) -> int | None:
    """How many of these numbers make a second, if they look like counts since 1970."""
    low, high = min(numbers, default=0), max(numbers, default=0)
    for scale in (1, 10**3, 10**6, 10**9):
        if _EPOCH_SECONDS[0] * scale <= low and high <= _EPOCH_SECONDS[1] * scale:
            return scale if high - low <= _EPOCH_SPREAD * high else None
    return None
