"""Finds the pairs of columns that give each job's start and end."""

from collections.abc import Sequence
from datetime import datetime
from itertools import permutations, product
from typing import NamedTuple

from makespan.cells.moments import (
    is_date,
    is_daytime,
    is_moment,
    parse_date_either_way,
    time_of_day,
)
from makespan.cells.parsing import is_duration
from makespan.readers.table import SAMPLE_ROWS, Table
from makespan.readers.tables.columns import heading_of
from makespan.readers.tables.vocabulary import (
    END_WORDS,
    START_WORDS,
    DurationClaim,
    duration_claim,
    words,
)

# These mark a start and an end only over dates or times of day.
_LOOSE_STARTS = words("from in since von desde")
_LOOSE_ENDS = words("to out until till bis hasta")
_DATE_WORDS = words("date day datum startdate enddate")
_MOST_HEADING_WORDS = 3  # more make a title


class Span(NamedTuple):
    """The columns of a start and an end."""

    start: int
    end: int


def has_span_headings(cells: Sequence[str]) -> bool:
    """Whether a row has a heading for a start and one for an end."""
    found: set[str] = set()
    for cell in cells:
        if len(cell.split()) <= _MOST_HEADING_WORDS:
            found |= words(cell)
    has_start = bool(found & (START_WORDS | _LOOSE_STARTS))
    has_end = bool(found & (END_WORDS | _LOOSE_ENDS))
    return has_start and has_end


def find_spans(table: Table, columns: Sequence[int]) -> list[Span]:
    """The pairs among these columns whose headings say start and end, and whose cells agree."""
    starts = _marked(table, columns, START_WORDS, _LOOSE_STARTS)
    ends = _marked(table, columns, END_WORDS, _LOOSE_ENDS)
    spans = [Span(start, end) for start, end in product(starts, ends) if start != end]
    # "planned start" goes with "planned end", rather than with "actual end".
    alike = [span for span in spans if starts[span.start] == ends[span.end]]
    if alike:
        spans = alike
    # Dates in columns of their own belong to the times of day beside them.
    dates = {date_column(table, column) for span in spans for column in span}
    return [span for span in spans if not dates.issuperset(span)]


def _marked(
    table: Table, columns: Sequence[int], sure: frozenset[str], loose: frozenset[str]
) -> dict[int, frozenset[str]]:
    """The columns whose heading has one of these words, each with the rest of its words."""
    marked = {}
    for column in columns:
        heading = heading_of(table, column)
        found = words(heading)
        is_sure = bool(found & sure)
        # A heading such as "start latency" is that of a duration, and not of a start.
        is_marked = is_sure and duration_claim(heading) < DurationClaim.WEAK
        if not is_marked and not found & loose:
            continue
        if _has_moments(table.columns[column][:SAMPLE_ROWS], numbers_count=is_sure):
            marked[column] = found - sure - loose
    return marked


def _has_moments(cells: Sequence[str], numbers_count: bool) -> bool:
    """Whether at least half of the cells that are filled could be points in time."""
    filled = [cell for cell in cells if cell.strip()]
    fitting = 0
    for cell in filled:
        if is_moment(cell) or (numbers_count and is_duration(cell)):
            fitting += 1
    return bool(filled) and 2 * fitting >= len(filled)


def date_column(table: Table, column: int) -> int | None:
    """The column with the dates for this one's times of day, as "end date" is for "end time"."""
    if not table.headings or len(table) == 0:
        return None
    if time_of_day(table.columns[column][0]) is None:
        return None
    start_or_end = words(table.headings[column]) & (START_WORDS | END_WORDS)
    for other, heading in enumerate(table.headings):
        found = words(heading)
        if found & start_or_end and found & _DATE_WORDS and is_date(table.columns[other][0]):
            return other
    return None


def unmarked_span(table: Table, columns: Sequence[int]) -> Span | None:
    """Two columns whose cells look like starts and ends, whatever their headings. Only a hint."""
    moments: dict[int, list[datetime]] = {}
    for column in columns:
        if found := _as_moments(table.columns[column][:SAMPLE_ROWS]):
            moments[column] = found
    if len(moments) != 2:
        return None
    have_dates = {is_date(table.columns[column][0]) for column in moments}
    if len(have_dates) > 1:  # one has dates, and the other times of day
        return None
    for first, second in permutations(moments):
        pairs = zip(moments[first], moments[second], strict=True)
        if all(start <= end for start, end in pairs):
            return Span(first, second)
    return None


def _as_moments(cells: Sequence[str]) -> list[datetime]:
    """The cells in a form that can be compared. Empty unless all are dates, or all daytimes."""
    if is_daytime(cells):
        times = map(time_of_day, cells)
        return [datetime.min + time for time in times if time is not None]
    if all(map(is_date, cells)):
        dates = map(parse_date_either_way, cells)
        return [date.replace(tzinfo=None) for date in dates if date is not None]
    return []
