"""Works out durations from starts and ends, which are dates, times of day or numbers."""

import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal, localcontext
from typing import NamedTuple

from makespan.cells.moments import is_date, is_moment, parse_date, time_of_day, timestamp_scale
from makespan.cells.notation import Notation
from makespan.cells.parsing import is_duration
from makespan.cells.text import counted
from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, NumberCell, Table
from makespan.readers.tables.columns import heading_of
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.spans import Span, date_column
from makespan.readers.tables.values import EXACT
from makespan.readers.tables.vocabulary import heading_unit

_YEAR_FIRST = re.compile(r"\s*[0-9]{4}")
_TWO_FIELDS = re.compile(r"\s*[0-9]+:[0-9]+\s*")
_DAY = timedelta(days=1)
_SECOND = timedelta(seconds=1)


class _DateReading(NamedTuple):
    """One way to read the dates: the jobs' lengths up to the first row that it cannot read."""

    lengths: list[timedelta]
    faulty_column: int | None = None
    complaint: str = ""


def add_difference(table: Table, span: Span, options: Options) -> int:
    """Give the table a column of each row's end less its start, and return its index."""
    starts = _with_dates(table, span.start)
    ends = _with_dates(table, span.end)
    lengths: list[timedelta] | None
    first_cells = [*starts[:SAMPLE_ROWS], *ends[:SAMPLE_ROWS]]
    if any(map(is_date, first_cells)):
        lengths = _between_dates(table, span, starts, ends)
    else:
        lengths = _between_times_of_day(table, span, options)

    taken = {heading.strip().lower() for heading in table.headings or []}
    heading = "elapsed" if "duration" in taken else "duration"
    if lengths is not None:
        return table.append(heading, [_as_clock(length) for length in lengths])
    cells, unit = _between_numbers(table, span, options)
    if unit:
        heading += f" ({unit})"
    return table.append(heading, cells)


def _with_dates(table: Table, column: int) -> Sequence[str]:
    """The column's cells, joined with their dates if those have a column of their own."""
    times = table.columns[column]
    dates = date_column(table, column)
    if dates is None:
        return times
    pairs = zip(table.columns[dates], times, strict=True)
    return [f"{date.strip()} {time.strip()}" for date, time in pairs]


def _as_clock(length: timedelta) -> str:
    seconds = length // _SECOND
    if not length.microseconds:
        return Notation.CLOCK.exact(seconds)
    fraction = Decimal(length.microseconds).scaleb(-6)
    return Notation.CLOCK.exact(seconds + fraction)


def _between_dates(
    table: Table, span: Span, starts: Sequence[str], ends: Sequence[str]
) -> list[timedelta]:
    """Each row's end less its start, where they are dates.

    The day may stand before the month or after it. Where both readings fit, they must agree.
    """
    readings = [_read_dates(span, starts, ends, day_first=True)]
    is_year_first = all(map(_YEAR_FIRST.match, [*starts, *ends]))
    if not is_year_first:
        readings.append(_read_dates(span, starts, ends, day_first=False))

    # If neither fits, the one that gets further shows the real fault.
    best = max(readings, key=lambda reading: len(reading.lengths))
    if best.faulty_column is not None:
        raise table.error(len(best.lengths), best.faulty_column, best.complaint)
    for other in readings:
        if other is best or other.faulty_column is not None:
            continue
        for row, length in enumerate(other.lengths):
            if length != best.lengths[row]:
                complaint = "could have the day or the month first; write dates as 2024-01-31"
                raise table.error(row, span.end, complaint)
    return best.lengths


def _read_dates(
    span: Span, starts: Sequence[str], ends: Sequence[str], day_first: bool
) -> _DateReading:
    lengths: list[timedelta] = []
    for start_cell, end_cell in zip(starts, ends, strict=True):
        start = parse_date(start_cell, day_first)
        end = parse_date(end_cell, day_first)
        if start is None or end is None:
            column = span.start if start is None else span.end
            return _DateReading(lengths, column, "is not a date and time such as 2024-01-31 09:30")
        if (start.tzinfo is None) != (end.tzinfo is None):
            complaint = "and the start must both have a time zone, or neither"
            return _DateReading(lengths, span.end, complaint)
        if end < start:
            return _DateReading(lengths, span.end, "is before the start")
        lengths.append(end - start)
    return _DateReading(lengths)


def _between_times_of_day(table: Table, span: Span, options: Options) -> list[timedelta] | None:
    """Each row's end less its start, or None unless every cell is a time of day.

    An end before its start is on the next day.
    """
    lengths = []
    overnight = []
    ambiguous = None  # the first cell such as 1:30, which could also be minutes and seconds
    rows = zip(table.columns[span.start], table.columns[span.end], strict=True)
    for row, cells in enumerate(rows):
        start, end = map(time_of_day, cells)
        if start is None or end is None:
            _require_times(table, span, row)
            return None
        if ambiguous is None:
            ambiguous = next(filter(_TWO_FIELDS.fullmatch, cells), None)
        lengths.append((end - start) % _DAY)
        if end < start:
            overnight.append(row)

    if ambiguous and options.clock == "m:ss":
        return None
    if ambiguous and not options.clock:
        note = f"read {shown(ambiguous.strip())} as a time of day"
        if not overnight:  # as minutes and seconds, a job would end before its start
            note += f"; for minutes and seconds, use {options.hint('clock', 'm:ss')}"
        options.notes.append(note)
    if overnight:
        options.notes.append(
            f"took {counted(len(overnight), 'job')} to end on the next day, "
            f"as in {table.place(overnight[0])}"
        )
    return lengths


def _require_times(table: Table, span: Span, row: int) -> None:
    for column in span:
        cell = table.columns[column][row]
        if not is_moment(cell) and not is_duration(cell):
            raise table.error(row, column, "is not a time")


def _between_numbers(table: Table, span: Span, options: Options) -> tuple[list[str], str | None]:
    """The differences, and the unit that the headings give them if they are bare numbers."""
    starts = read_durations(table, span.start, options)
    ends = read_durations(table, span.end, options)
    pairs = zip(starts.as_decimals(), ends.as_decimals(), strict=True)
    with localcontext(EXACT):
        lengths = [end - start for start, end in pairs]
    for row, length in enumerate(lengths):
        if length < 0:
            raise table.error(row, span.end, "is before the start")

    start_unit = heading_unit(heading_of(table, span.start))
    end_unit = heading_unit(heading_of(table, span.end))
    heading_units = {start_unit, end_unit} - {None}
    units_differ = starts.notation.unit != ends.notation.unit or len(heading_units) > 1
    if units_differ and starts.values.any():  # 0 is the same in any unit
        raise table.error(0, span.end, "is not in the same unit as the start")

    if ends.notation.unit == "seconds":
        return [ends.notation.exact(length) for length in lengths], None
    if ends.notation.unit == "bytes":
        return [f"{length} B" for length in lengths], None
    sample = starts.values[:SAMPLE_ROWS].tolist() + ends.values[:SAMPLE_ROWS].tolist()
    if scale := timestamp_scale(sample):
        options.notes.append("took the starts and ends for Unix timestamps")
        return [Notation.CLOCK.exact(length / scale) for length in lengths], None
    return [NumberCell(f"{length:f}") for length in lengths], start_unit or end_unit
