"""Turns JSON records into a table, with a column for each key, nested ones too."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import TypeGuard

from makespan.cells.moments import is_moment
from makespan.cells.parsing import exact_value, is_duration
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.syntax.json_text import JsonObject, JsonValue, all_objects, as_cell, is_array
from makespan.readers.table import SAMPLE_ROWS, NumberCell, Table
from makespan.readers.tables.vocabulary import SUMMED, DurationClaim, duration_claim

_SECONDS_AND_NANOS = (["secs", "nanos"], ["seconds", "nanos"])  # in Rust, and Protocol Buffers
_NANO_DIGITS = 9


def from_records(records: list[JsonObject], place: Callable[[int], str]) -> Table:
    """A column for each key. Values in nested objects get headings such as "stats.duration".

    Those stay details, unless the top of the records has nothing as good for the same purpose.
    """
    columns = _columns_by_key(records, place)
    if not columns:
        return Table([[""] * len(records)], place)
    table = Table(list(columns.values()), place, list(columns))
    if not any(map(_has_nested_objects, records[:SAMPLE_ROWS])):
        return table

    flattened = [JsonObject(_nested_fields(record)) for record in records]
    top_claim = _best_claim(columns)
    top_has_names = any(map(_could_be_names, columns.values()))
    for heading, cells in _columns_by_key(flattened, place).items():
        if _has_durations(cells) or is_moment(cells[0]):
            is_needed = _rivals_the_top(heading, top_claim)
        elif top_claim == DurationClaim.NEVER:
            # The durations are nested, so their unit or the jobs' names may be too.
            is_needed = heading.lower().endswith(".unit") or not top_has_names
        else:
            is_needed = False
        if is_needed:
            table.append(heading, cells)
        else:
            table.details[heading] = cells
    return table


def _has_durations(cells: Sequence[str]) -> bool:
    return any(map(is_duration, cells[:SAMPLE_ROWS]))


def _could_be_names(cells: Sequence[str]) -> bool:
    holds_objects = cells[0].startswith(("{", "[{"))
    return not holds_objects and not _has_durations(cells)


def _best_claim(columns: dict[str, list[str]]) -> DurationClaim:
    """The best claim to be the durations among the columns of numbers."""
    numeric = [heading for heading, cells in columns.items() if _has_durations(cells)]
    return max(map(duration_claim, numeric), default=DurationClaim.NEVER)


def _rivals_the_top(heading: str, top_claim: DurationClaim) -> bool:
    """Whether nested numbers could be the durations, given the best claim at the records' top."""
    if top_claim == DurationClaim.NEVER:
        return True
    if duration_claim(heading) != DurationClaim.TIME:
        return False
    if heading.endswith(SUMMED):  # a sum of our own making yields to any familiar heading
        return top_claim == DurationClaim.UNKNOWN
    return top_claim < DurationClaim.TIME


def _columns_by_key(records: list[JsonObject], place: Callable[[int], str]) -> dict[str, list[str]]:
    """Keys that differ only in case or outer spaces share a column. A missing cell is empty."""
    columns: dict[str, list[str]] = {}
    first_spellings: dict[str, str] = {}  # by the key in lower case
    column_of: dict[str, list[str]] = {}  # by the key as it is written
    for row, record in enumerate(records):
        for key, value in record:
            if key not in column_of:
                spelling = key.strip()
                heading = first_spellings.setdefault(spelling.lower(), spelling)
                column_of[key] = columns.setdefault(heading, [])
                limits.require_shape(len(records), len(columns))
            column = column_of[key]
            if len(column) != row:
                if len(column) > row:
                    raise InputError(f"{place(row)} has the key {shown(key)} twice")
                _pad(column, row)
            if not isinstance(value, str):  # most are, and are spared the call
                value = as_cell(value)
            column.append(value)
    for column in columns.values():
        _pad(column, len(records))
    return columns


def _pad(column: list[str], length: int) -> None:
    column.extend([""] * (length - len(column)))


def _has_nested_objects(record: JsonObject) -> bool:
    return any(isinstance(value, JsonObject) or _is_parts(value) for value in record.values())


def _is_parts(value: JsonValue) -> TypeGuard[list[JsonObject]]:
    """Whether the value is an array of objects, such as a job's steps or its attempts."""
    return is_array(value) and len(value) > 0 and all_objects(value)


def _nested_fields(record: JsonObject, prefix: str = "") -> Iterator[tuple[str, JsonValue]]:
    """Each value below the top of a record, with the keys that lead to it joined by points."""
    for key, value in dict(record).items():
        path = prefix + key
        if isinstance(value, JsonObject):
            seconds = _seconds_and_nanos(value)
            if seconds is None:
                yield from _nested_fields(value, f"{path}.")
            else:
                yield f"{path}.seconds", seconds
        elif _is_parts(value):
            yield from _summed_times(value, f"{path}.")
        elif prefix:
            yield path, value


def _summed_times(parts: list[JsonObject], prefix: str) -> Iterator[tuple[str, NumberCell]]:
    """Each time that all the parts of a job have, added up."""
    for key in dict(parts[0]):
        if duration_claim(key) != DurationClaim.TIME:
            continue
        total = _sum([part.get(key) for part in parts])
        if total is not None:
            yield prefix + key + SUMMED, NumberCell(f"{total:f}")


def _sum(values: list[JsonValue]) -> Decimal | None:
    """The sum of the values, or None unless all are numbers."""
    total = Decimal(0)
    for value in values:
        number = exact_value(value) if isinstance(value, NumberCell) else None
        if number is None:
            return None
        if number:  # 0.00 would give the sum more places
            total += number
    return total


def _seconds_and_nanos(value: JsonObject) -> NumberCell | None:
    """The seconds, if the object is a duration in two fields."""
    if value.names() not in _SECONDS_AND_NANOS:
        return None
    seconds, nanos = map(as_cell, value.values())
    if seconds.isdigit() and nanos.isdigit() and len(nanos) <= _NANO_DIGITS:
        return NumberCell(f"{seconds}.{nanos.zfill(_NANO_DIGITS)}")
    return None
