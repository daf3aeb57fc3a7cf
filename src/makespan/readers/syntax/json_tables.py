"""Turns the lists and mappings of parsed JSON into tables."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from makespan.cells.moments import is_moment
from makespan.cells.notation import Notation
from makespan.cells.parsing import exact_value, is_duration
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.syntax.json_text import JsonObject, as_cell, plain
from makespan.readers.table import SAMPLE, Number, Table, transposed
from makespan.readers.tables.vocabulary import SUMMED, duration_claim, name_claim


def from_items(items: list[Any], place: Callable[[int], str]) -> Table:
    """A list of durations, of rows, or of records."""
    limits.require_shape(len(items), 1)
    if not items or not isinstance(items[0], list):
        return Table([list(map(as_cell, items))], place, roles=(None, 0))
    for row, item in enumerate(items):
        if type(item) is not type(items[0]):
            raise InputError(f"{place(row)}: {shown(plain(item))} is not like the first job")
    if isinstance(items[0], JsonObject):
        if all(len(item) == 1 for item in items) and duration_claim(items[0][0][0]) < 2:
            return from_mapping([item[0] for item in items], place)
        return from_records(items, place)
    table = Table(transposed(list(map(as_cell, item)) for item in items), place)
    if len(table.columns) == 2 and all(item and type(item[0]) is str for item in items):
        return _named(table)
    return table


def from_records(records: list[JsonObject], place: Callable[[int], str]) -> Table:
    """A column for each key. Values in nested objects get headings such as "stats.duration".

    Those stay details, unless the top of the records has nothing as good for the same purpose.
    """
    table = _keys_as_columns(records, place)
    if not any(_has_objects(value) for record in records[:SAMPLE] for _, value in record):
        return table
    nested = _keys_as_columns([JsonObject(_nested_fields(record)) for record in records], place)
    own = [
        (duration_claim(heading), any(map(is_duration, cells[:SAMPLE])), cells[0])
        for heading, cells in zip(table.headings or [], table.columns, strict=False)
    ]
    best = max((claim for claim, is_numeric, _ in own if is_numeric), default=-1)
    has_name = any(
        not is_numeric and not first.startswith(("{", "[{")) for _, is_numeric, first in own
    )
    for heading, cells in zip(nested.headings or [], nested.columns, strict=False):
        if any(map(is_duration, cells[:SAMPLE])) or is_moment(cells[0]):
            is_needed = best < 0 or (
                best < (1 if heading.endswith(SUMMED) else 3) and duration_claim(heading) == 3
            )
        else:
            is_needed = best < 0 and (not has_name or heading.lower().endswith(".unit"))
        if is_needed:
            table.append(heading, cells)
        else:
            table.details[heading] = cells
    return table


def _nested_fields(record: JsonObject, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in dict(record).items():
        if type(value) is list and _has_objects(value):
            yield from _summed_times(value, f"{prefix}{key}.")
        elif not isinstance(value, JsonObject):
            if prefix:
                yield prefix + key, value
        elif (seconds := _seconds_and_nanos(value)) is not None:
            yield f"{prefix}{key}.seconds", seconds
        else:
            yield from _nested_fields(value, f"{prefix}{key}.")


def _has_objects(value: Any) -> bool:
    """Whether it is an object, or a list of them."""
    if type(value) is list:
        return bool(value) and all(isinstance(item, JsonObject) for item in value)
    return isinstance(value, JsonObject)


def _summed_times(parts: list[JsonObject], prefix: str) -> Iterator[tuple[str, Number]]:
    """The times of a job's parts, such as its steps or its attempts, added up."""
    records = list(map(dict, parts))
    for key in (key for key in records[0] if duration_claim(key) == 3):
        times = [exact_value(x) if isinstance(x := r.get(key), Number) else None for r in records]
        if None not in times:
            yield prefix + key + SUMMED, Number(f"{sum(filter(None, times), Decimal(0)):f}")


def _seconds_and_nanos(value: JsonObject) -> Number | None:
    """A duration in two fields, as Rust and Protocol Buffers write it."""
    if [key for key, _ in value] not in (["secs", "nanos"], ["seconds", "nanos"]):
        return None
    seconds, nanos = (as_cell(part) for _, part in value)
    is_whole = seconds.isdigit() and nanos.isdigit() and len(nanos) <= 9
    return Number(f"{seconds}.{nanos:0>9}") if is_whole else None


def _keys_as_columns(records: list[JsonObject], place: Callable[[int], str]) -> Table:
    headings: dict[str, str] = {}
    columns: dict[str, list[str]] = {}
    column_of: dict[str, list[str]] = {}
    for row, record in enumerate(records):
        for key, value in record:
            if key not in column_of:
                same = headings.setdefault(key.strip().lower(), key.strip())
                limits.require_shape(len(records), len(headings))
                column_of[key] = columns.setdefault(same, [])
            column = column_of[key]
            if len(column) != row:
                if len(column) > row:
                    raise InputError(f"{place(row)} has the key {shown(key)} twice")
                column += [""] * (row - len(column))
            column.append(value if isinstance(value, str) else as_cell(value))
    padded: list[Sequence[str]] = [
        cells + [""] * (len(records) - len(cells)) for cells in columns.values()
    ]
    return Table(padded or [[""] * len(records)], place, list(columns) or None)


def from_mapping(pairs: list[tuple[str, Any]], place: Callable[[int], str]) -> Table:
    """Names, each with a duration or a record."""
    names, values = [name for name, _ in pairs], [value for _, value in pairs]
    if not values or not all(isinstance(value, JsonObject) for value in values):
        return _named(Table([names, list(map(as_cell, values))], place))
    table = from_records(values, place)
    headings = table.headings or [""]
    key = "key" if any(name_claim(heading) == 3 for heading in headings) else "name"
    return Table([names, *table.columns], place, [key, *headings], details=table.details)


def _named(table: Table) -> Table:
    """Names beside durations. Those of pytest's tests have their times in seconds."""
    table.headings, table.roles = ["name", "duration"], (0, 1)
    if table.columns[0] and all("::" in name for name in table.columns[0]):
        table.notation = Notation.WORDS
    return table


def from_columns(document: JsonObject) -> Table:
    """Headings, each with the list of its cells."""
    if len({len(cells) for _, cells in document}) > 1:
        raise InputError("its lists differ in length, so they are not the columns of a table")
    columns: list[Sequence[str]] = [list(map(as_cell, cells)) for _, cells in document]
    return Table(columns, lambda row: f"item {row + 1}", [key for key, _ in document])
