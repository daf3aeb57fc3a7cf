"""Points in time as logs and spreadsheets write them: a date, a time of day, or both."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

_MORNING = timedelta(hours=6)
_LONGEST_DATE = 60  # characters
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

# 9:30, 09:30:15.5 or 9:30 p.m.
_TIME_OF_DAY = re.compile(
    r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?\s*(?:([ap])\.?m\.?)?",
    re.IGNORECASE,
)
# A time may follow each kind of date.
# 2024-01-31
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?:[T ,_]+(.+))?")
# 31.01.2024 or 1/31/24
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?:[ ,]+(.+))?")
# Wed, 31 Jan 2024 or January 31, 2024
_NAMED_MONTH = re.compile(
    r"(?:[a-z]{3,9},? )??"  # the day of the week
    r"(?:(?P<day>[0-9]{1,2})[ -])?"
    rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?[ -]+"
    r"(?(day)|(?P<late_day>[0-9]{1,2}),? )"  # only if no day came before the month
    r"(?P<year>[0-9]{4})(?:[ ,]+(?P<time>.+))?",
    re.IGNORECASE,
)
_SPACE_BEFORE_OFFSET = re.compile(r" (?=[+-][0-9:]+$)")  # as in "09:30 +0100"

# Unix timestamps are recognised from 2001 to 2039, in seconds, milli-, micro- or nanoseconds.
_EARLIEST_TIMESTAMP = 10**9
_LATEST_TIMESTAMP = 22 * 10**8
_TIMESTAMP_SCALES = (1, 10**3, 10**6, 10**9)
_TIMESTAMP_SPREAD = 0.1  # those of one file lie within some five years, which sizes seldom do


def time_of_day(cell: str) -> timedelta | None:
    """The time since midnight, or None if the cell is no time of day.

    >>> str(time_of_day("1:30 PM")), time_of_day("25:00")
    ('13:30:00', None)
    """
    match = _TIME_OF_DAY.fullmatch(cell.strip())
    if match is None:
        return None
    hours, minutes, seconds, am_or_pm = match.groups()
    hour = int(hours)
    if am_or_pm:
        hour %= 12
        if am_or_pm.lower() == "p":
            hour += 12
    second = float(seconds.replace(",", ".")) if seconds else 0
    return timedelta(hours=hour, minutes=int(minutes), seconds=second)


def parse_date(cell: str, day_first: bool) -> datetime | None:
    """A date with or without a time, or None. `day_first` says what 01/02/2024 means."""
    text = cell.strip()
    if text.endswith((" UTC", " GMT")) and len(text) < _LONGEST_DATE:
        moment = parse_date(text[: -len(" UTC")], day_first)
        if moment is None or moment.tzinfo is not None:
            return moment
        return moment.replace(tzinfo=UTC)

    if match := _YEAR_FIRST.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(_SPACE_BEFORE_OFFSET.sub("", text))
        year, month, day, time = match.groups()
    elif match := _YEAR_LAST.fullmatch(text):
        day, separator, month, year, time = match.groups()
        if len(year) == 2:
            year = "20" + year
        if not day_first and separator != ".":  # with points, the day is always first
            day, month = month, day
    elif match := _NAMED_MONTH.fullmatch(text):
        year = match["year"]
        month = _MONTHS.index(match["month"].lower()) + 1
        day = match["day"] or match["late_day"]
        time = match["time"]
    else:
        return None
    return _combine(int(year), int(month), int(day), time)


def _combine(year: int, month: int, day: int, time: str | None) -> datetime | None:
    """The moment on this day at this time, or None if there is no such day or time."""
    since_midnight = time_of_day(time) if time else timedelta()
    if since_midnight is None:
        return None
    try:
        return datetime(year, month, day) + since_midnight
    except (ValueError, OverflowError):
        return None


def parse_date_either_way(cell: str) -> datetime | None:
    """A date with the day first if that is possible, or else with the month first."""
    return parse_date(cell, day_first=True) or parse_date(cell, day_first=False)


def is_date(cell: str) -> bool:
    """Whether a cell is a date, with or without a time."""
    return len(cell) < _LONGEST_DATE and parse_date_either_way(cell) is not None


def is_moment(cell: str) -> bool:
    """Whether a cell is a date or a time of day."""
    return time_of_day(cell) is not None or is_date(cell)


def is_daytime(cells: Sequence[str]) -> bool:
    """Whether all are times of day from the morning on. Durations mostly include shorter ones."""
    for cell in cells:
        time = time_of_day(cell)
        if time is None or time < _MORNING:
            return False
    return len(cells) > 0


def timestamp_scale(numbers: list[float]) -> int | None:
    """How many of these numbers make a second, if they look like Unix timestamps."""
    low = min(numbers, default=0)
    high = max(numbers, default=0)
    if high - low > _TIMESTAMP_SPREAD * high:
        return None
    for scale in _TIMESTAMP_SCALES:
        if low >= _EARLIEST_TIMESTAMP * scale and high <= _LATEST_TIMESTAMP * scale:
            return scale
    return None
