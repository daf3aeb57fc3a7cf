"""Durations that a table gives as a start and an end."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal, localcontext
from itertools import permutations
from operator import le
from typing import Any, NamedTuple

from makespan.cells.moments import (
    is_date,
    is_daytime,
    is_moment,
    parse_date,
    time_of_day,
    timestamp_scale,
)
from makespan.cells.notation import Notation
from makespan.cells.parsing import is_duration
from makespan.cells.text import counted
from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Number, Table
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.values import EXACT
from makespan.readers.tables.vocabulary import (
    END_WORDS,
    START_WORDS,
    duration_claim,
    heading_unit,
    words,
)

# These mark a start and an end only over dates or times of day.
_LOOSE_STARTS, _LOOSE_ENDS = words("from in since von desde"), words("to out until till bis hasta")
_DATE_WORDS = words("date day datum startdate enddate")
_YEAR_FIRST = re.compile(r"\s*[0-9]{4}")
_TWO_FIELDS = re.compile(r"\s*[0-9]+:[0-9]+\s*")
_DAY = timedelta(days=1)


class Span(NamedTuple):
    """The columns of a start and an end."""

    start: int
    end: int


def has_span_headings(cells: Sequence[str]) -> bool:
    """Whether a row has a heading for a start and one for an end."""
    found = [words(cell) for cell in cells if len(cell.split()) <= 3]
    return any(cell & (START_WORDS | _LOOSE_STARTS) for cell in found) and any(
        cell & (END_WORDS | _LOOSE_ENDS) for cell in found
    )


def find_spans(table: Table, columns: Sequence[int]) -> list[Span]:
    """The pairs among these columns whose headings say start and end, and whose cells agree."""
    starts = _marked(table, columns, START_WORDS, _LOOSE_STARTS)
    ends = _marked(table, columns, END_WORDS, _LOOSE_ENDS)
    pairs = [Span(start, end) for start in starts for end in ends if start != end]
    alike = [span for span in pairs if starts[span.start] == ends[span.end]] or pairs
    # Dates in columns of their own belong to the times of day beside them.
    dates = {_date_column(table, column) for span in alike for column in span}
    return [span for span in alike if not dates.issuperset(span)]


def unmarked_span(table: Table, columns: Sequence[int]) -> Span | None:
    """Two columns whose cells look like starts and ends, whatever their headings. Only a hint."""
    moments: dict[int, list[Any]] = {}
    for column in columns:
        cells = table.columns[column][:SAMPLE]
        if is_daytime(cells):
            moments[column] = [datetime.min + (time_of_day(cell) or _DAY) for cell in cells]
        elif cells and all(map(is_date, cells)):
            dates = (parse_date(cell, True) or parse_date(cell, False) for cell in cells)
            moments[column] = [date and date.replace(tzinfo=None) for date in dates]
    for start, end in permutations(moments, 2) if len(moments) == 2 else ():
        is_alike = is_date(table.columns[start][0]) == is_date(table.columns[end][0])
        if is_alike and all(map(le, moments[start], moments[end])):
            return Span(start, end)
    return None


def _marked(
    table: Table, columns: Sequence[int], sure: frozenset[str], loose: frozenset[str]
) -> dict[int, frozenset[str]]:
    """The columns whose heading has one of these words, each with the rest of its words."""
    marked = {}
    for column in columns if table.headings else ():
        heading = (table.headings or [])[column]
        found = words(heading)
        if found & (sure | loose) and (duration_claim(heading) <= 0 or found & loose):
            cells = [cell for cell in table.columns[column][:SAMPLE] if cell.strip()]
            fitting = sum(is_moment(c) or bool(found & sure and is_duration(c)) for c in cells)
            if 2 * fitting >= len(cells) > 0:
                marked[column] = found - sure - loose
    return marked


def _date_column(table: Table, column: int) -> int | None:
    """The column with the dates for this one's times of day, as "end date" is for "end time"."""
    headings = table.headings or []
    if headings and len(table) and time_of_day(table.columns[column][0]) is not None:
        role = words(headings[column]) & (START_WORDS | END_WORDS)
        for other, heading in enumerate(headings):
            found = words(heading)
            if found & role and found & _DATE_WORDS and is_date(table.columns[other][0]):
                return other
    return None


def add_difference(table: Table, span: Span, options: Options) -> int:
    """Give the table a column of each row's end less its start, and return its index."""
    starts, ends = (_with_dates(table, column) for column in span)
    firsts = [*starts[:SAMPLE], *ends[:SAMPLE]]
    unit = None
    if any(map(is_date, firsts)):
        cells = list(map(_clock, _between_dates(table, span, starts, ends)))
    elif (lengths := _between_times_of_day(table, span, options)) is not None:
        cells = list(map(_clock, lengths))
    else:
        cells, unit = _between_numbers(table, span, options)
    taken = {heading.strip().lower() for heading in table.headings or []}
    heading = "duration" if "duration" not in taken else "elapsed"
    return table.append(f"{heading} ({unit})" if unit else heading, cells)


def _with_dates(table: Table, column: int) -> Sequence[str]:
    if (dates := _date_column(table, column)) is None:
        return table.columns[column]
    return [
        f"{date.strip()} {time.strip()}"
        for date, time in zip(table.columns[dates], table.columns[column], strict=True)
    ]


def _clock(length: timedelta) -> str:
    seconds = length.days * 86400 + length.seconds
    fraction = Decimal(length.microseconds).scaleb(-6)
    return Notation.CLOCK.exact(seconds + fraction if fraction else seconds)


def _between_dates(
    table: Table, span: Span, starts: Sequence[str], ends: Sequence[str]
) -> list[timedelta]:
    """Tries the day before the month and after it. Where both fit, they must agree."""

    def lengths(day_first: bool) -> tuple[list[timedelta], tuple[int, str] | None]:
        found: list[timedelta] = []
        for start_cell, end_cell in zip(starts, ends, strict=True):
            start, end = parse_date(start_cell, day_first), parse_date(end_cell, day_first)
            if start is None or end is None:
                column = span.start if start is None else span.end
                return found, (column, "is not a date and time such as 2024-01-31 09:30")
            if (start.tzinfo is None) != (end.tzinfo is None):
                return found, (span.end, "and the start must both have a time zone, or neither")
            if end < start:
                return found, (span.end, "is before the start")
            found.append(end - start)
        return found, None

    is_plain = all(_YEAR_FIRST.match(cell) for cells in (starts, ends) for cell in cells)
    readings = [lengths(True)] if is_plain else [lengths(True), lengths(False)]
    found, fault = max(readings, key=lambda reading: len(reading[0]))
    if fault:
        raise table.error(len(found), *fault)
    for other, _ in readings:
        if len(other) == len(found) and other != found:
            row = next(row for row, length in enumerate(found) if length != other[row])
            complaint = "could have the day or the month first; write dates as 2024-01-31"
            raise table.error(row, span.end, complaint)
    return found


def _between_times_of_day(table: Table, span: Span, options: Options) -> list[timedelta] | None:
    """None unless every cell is a time of day. An end before its start is on the next day."""
    lengths, overnight, short = [], [], None
    for row, cells in enumerate(zip(*(table.columns[column] for column in span), strict=True)):
        start, end = map(time_of_day, cells)
        if start is None or end is None:
            for column, cell in zip(span, cells, strict=True):
                if not is_moment(cell) and not is_duration(cell):
                    raise table.error(row, column, "is not a time")
            return None
        short = short or next((cell for cell in cells if _TWO_FIELDS.fullmatch(cell)), None)
        lengths.append((end - start) % _DAY)
        if end < start:
            overnight.append(row)
    if short and options.clock == "m:ss":
        return None
    if short and not options.clock:
        hint = (
            "" if overnight else f"; for minutes and seconds, use {options.hint('clock', 'm:ss')}"
        )
        options.notes.append(f"read {shown(short.strip())} as a time of day{hint}")
    if overnight:
        options.notes.append(
            f"took {counted(len(overnight), 'job')} to end on the next day, "
            f"as in {table.place(overnight[0])}"
        )
    return lengths


def _between_numbers(table: Table, span: Span, options: Options) -> tuple[list[str], str | None]:
    """The differences, and the unit that the headings give them if they are bare numbers."""
    first, second = (read_durations(table, column, options) for column in span)
    starts, ends = first.values.tolist(), second.values.tolist()
    units = [heading_unit(table.headings[column]) if table.headings else None for column in span]
    with localcontext(EXACT):
        lengths = [Decimal(str(b)) - Decimal(str(a)) for a, b in zip(starts, ends, strict=True)]
    for row in (row for row, length in enumerate(lengths) if length < 0):
        raise table.error(row, span.end, "is before the start")
    differ = first.notation.unit != second.notation.unit or (all(units) and units[0] != units[1])
    if differ and any(starts):
        raise table.error(0, span.end, "is not in the same unit as the start")
    if second.notation.unit == "seconds":
        return list(map(second.notation.exact, lengths)), None
    if second.notation.unit == "bytes":
        return [f"{length} B" for length in lengths], None
    if scale := timestamp_scale(starts[:SAMPLE] + ends[:SAMPLE]):
        options.notes.append("took the starts and ends for Unix timestamps")
        return [Notation.CLOCK.exact(length / scale) for length in lengths], None
    return [Number(f"{length:f}") for length in lengths], units[0] or units[1]
