"""Finds where a table has its durations: in one column, or as an end less a start.

A column wins by its heading. One with an unknown heading wins only where nothing else could, and
never if it looks like an identifier, a counter or a timestamp. A tie is an error.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from makespan.cells.parsing import exact_value
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS, Table
from makespan.readers.tables.candidates import Candidate
from makespan.readers.tables.columns import (
    MOST_LISTED,
    SPEED_HEADING,
    find_column,
    first_labels,
    folded_headings,
)
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.labels import label
from makespan.readers.tables.spans import Span, unmarked_span
from makespan.readers.tables.vocabulary import DurationClaim

_ROUNDING = Decimal("1e-9")  # of an end, which may be a sum of floats
_SERIAL_DIGITS = 4  # 1001, 1002, 1003 are serial numbers, where 1, 2, 3 may be durations


def find_durations(
    table: Table, free: list[Candidate], spans: list[Span], options: Options
) -> int | Span:
    """One of the `free` columns, or one of the `spans` among them."""
    if table.is_plan and len(table) == 0 and free:  # without jobs, any column will do
        return (_best_by_heading(free) or free)[-1].index

    in_spans = {index for span in spans for index in span}
    possible = [
        column
        for column in free
        if column.claim != DurationClaim.NEVER and column.index not in in_spans
    ]
    best = _best_by_heading(possible)
    beats_spans = bool(best) and _is_convincing(best[0])
    if spans and not beats_spans:
        return _among_spans(table, possible, spans, options)
    if table.is_plan:
        planned = _planned_column(table, best + _numeric(free))
        if planned is not None:
            return planned
        if len(best) == 1:
            return best[0].index
    if len(best) > 1:
        raise _doubt(table, [column.index for column in best], options)
    if best and best[0].claim >= DurationClaim.WEAK:
        return best[0].index

    # No heading helps.
    moments = unmarked_span(table, [column.index for column in free])
    if best and not _is_suspect(best[0], free, moments):
        return best[0].index
    if possible and not _numeric(free) and moments is None:
        return possible[-1].index  # its first cell makes the clearest error
    raise _no_durations(table, free, moments, options)


def _numeric(columns: list[Candidate]) -> list[Candidate]:
    return [column for column in columns if column.is_numeric]


def _with_claim(columns: list[Candidate], claim: DurationClaim) -> list[Candidate]:
    return [column for column in columns if column.claim == claim]


def _is_convincing(column: Candidate) -> bool:
    """Whether the heading names a time or an amount, and at least one cell agrees."""
    return column.claim >= DurationClaim.AMOUNT and column.duration_count > 0


def _best_by_heading(columns: list[Candidate]) -> list[Candidate]:
    """The columns with the best claim. More than one is a doubt."""
    # A heading outweighs the contents: bad cells under "duration" must not let another column in.
    best = list(filter(_is_convincing, columns))
    if not best:
        best = _with_claim(columns, DurationClaim.TIME)
    if not best:
        best = _best_of_the_vague(_numeric(columns))
    # "duration" beats a size or a cost, but not another time.
    times = _with_claim(best, DurationClaim.TIME)
    called_duration = [column for column in best if "duration" in column.words]
    if len(times) == 1 and called_duration:
        return called_duration
    return best


def _best_of_the_vague(numeric: list[Candidate]) -> list[Candidate]:
    """The best of columns of numbers whose headings name neither a time nor an amount."""
    weak = _with_claim(numeric, DurationClaim.WEAK)
    unknown = [
        column for column in _with_claim(numeric, DurationClaim.UNKNOWN) if not column.is_code
    ]
    # "count" may be the work, or else count the jobs whose work another column holds.
    weak_may_count_jobs = all(column.is_quantity for column in weak)
    unknown_may_be_work = any(not column.is_secondary for column in unknown)
    if weak_may_count_jobs and unknown_may_be_work:
        return [column for column in numeric if column in weak or column in unknown]
    return weak or unknown or numeric


def _among_spans(
    table: Table, columns: list[Candidate], spans: list[Span], options: Options
) -> int | Span:
    """Where the durations are, in a table that has starts and ends.

    Another column of numbers is a rival, unless it holds codes, counts or resources. A rival is
    taken if it equals the end less the start. Otherwise the user must choose.
    """
    rivals = [
        column.index
        for column in _numeric(columns)
        if not column.is_secondary and not column.is_code
    ]
    if len(spans) == 1:
        if not rivals:
            return spans[0]
        for rival in rivals:
            if _is_difference(table, rival, spans[0]):
                return rival
    raise _doubt(table, [*spans, *rivals], options)


def _planned_column(table: Table, columns: list[Candidate]) -> int | None:
    """A plan's starts and ends show which column it was made from."""
    span = Span(find_column(table, "start"), find_column(table, "end"))
    for column in columns:
        if _is_difference(table, column.index, span):
            return column.index
    return None


def _is_difference(table: Table, column: int, span: Span) -> bool:
    """Whether in the first rows each job lasts from its start to its end, at a plan's speed."""
    durations = _first_values(table, column)
    if table.is_plan and None in durations:  # they may be sizes, such as 1.5G
        with suppress(InputError):
            durations = _first_durations(table, column)
    starts = _first_values(table, span.start)
    ends = _first_values(table, span.end)
    speeds: Sequence[Decimal | None] = [None] * len(durations)
    if table.is_plan and SPEED_HEADING in folded_headings(table):
        speeds = _first_values(table, find_column(table, SPEED_HEADING))

    for duration, start, end, speed in zip(durations, starts, ends, speeds, strict=True):
        if duration is None or start is None or end is None:
            return False
        if speed:
            duration /= speed
        if abs(end - start - duration) > _ROUNDING * end:
            return False
    return True


def _first_values(table: Table, column: int) -> Sequence[Decimal | None]:
    return [exact_value(cell) for cell in table.columns[column][:SAMPLE_ROWS]]


def _first_durations(table: Table, column: int) -> list[Decimal]:
    first_rows = replace(table, columns=[cells[:SAMPLE_ROWS] for cells in table.columns])
    durations = read_durations(first_rows, column, Options())
    return durations.as_decimals()


def _is_suspect(column: Candidate, free: list[Candidate], moments: Span | None) -> bool:
    """Whether a column that is merely left over looks like a moment, a row number or an id."""
    if moments is not None and column.index in moments:
        return True
    if len(free) == 1 or not (column.is_code or column.is_serial):
        return False
    if column is free[0] or len(_numeric(free)) > 1:
        return True
    # It follows the names, and has the only numbers. Without a heading, that is enough.
    if not column.heading:
        return False
    return column.is_code or len(column.cells[0]) >= _SERIAL_DIGITS


def _doubt(table: Table, rivals: list[int | Span], options: Options) -> InputError:
    labels = " and ".join(label(table, rival) for rival in rivals[:MOST_LISTED])
    hint = options.hint("duration_column")
    return InputError(f"columns {labels} could each be the duration; choose one with {hint}")


def _no_durations(
    table: Table, free: list[Candidate], moments: Span | None, options: Options
) -> InputError:
    """The error, with the columns that could be read if the user named them."""
    readable: list[int | Span] = []
    if moments is not None:
        readable.append(moments)
    sampled_rows = min(len(table), SAMPLE_ROWS)
    for column in _numeric(free):
        if column.duration_count == sampled_rows and not column.holds_dates:
            readable.append(column.index)

    known = ", ".join(first_labels(table))
    message = f"none of the columns ({known}) looks like durations"
    if readable:
        labels = " or ".join(label(table, source) for source in readable[:MOST_LISTED])
        message += f"; to read {labels} anyway, name it with {options.hint('duration_column')}"
    return InputError(message)
