"""Turns the arrays and objects of parsed JSON into tables."""

from collections.abc import Callable, Iterable, Sequence

from makespan.cells.notation import Notation
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.syntax.json_records import from_records
from makespan.readers.syntax.json_text import (
    JsonArray,
    JsonObject,
    JsonValue,
    all_objects,
    as_cell,
    is_array,
    is_string,
    plain,
)
from makespan.readers.table import Roles, Table, transposed
from makespan.readers.tables.vocabulary import DurationClaim, NameClaim, duration_claim, name_claim


def from_items(items: JsonArray, place: Callable[[int], str]) -> Table:
    """An array of durations, of rows, or of records."""
    limits.require_shape(len(items), 1)
    if not items or not isinstance(items[0], list):  # neither rows nor records
        return Table([_cells(items)], place, roles=Roles(names=None, durations=0))
    kind = type(items[0])
    for row, item in enumerate(items):
        if type(item) is not kind:
            raise InputError(f"{place(row)}: {shown(plain(item))} is not like the first job")
    if all_objects(items):
        return _from_objects(items, place)
    rows = [item for item in items if is_array(item)]
    return _from_rows(rows, place)


def _from_objects(objects: list[JsonObject], place: Callable[[int], str]) -> Table:
    """Records, unless they are like [{"a": 1}, {"b": 2}], where each key is a job's name."""
    if all(len(item) == 1 for item in objects):
        pairs = JsonObject(pair for (pair,) in objects)
        first_key, _ = pairs[0]
        if duration_claim(first_key) < DurationClaim.AMOUNT:
            return from_mapping(pairs, place)
    return from_records(objects, place)


def _starts_with_text(row: JsonArray) -> bool:
    return len(row) > 0 and is_string(row[0])


def _from_rows(rows: list[JsonArray], place: Callable[[int], str]) -> Table:
    columns = transposed(map(_cells, rows))
    if len(columns) == 2 and all(map(_starts_with_text, rows)):
        names, durations = columns
        return _named(names, durations, place)
    return Table(columns, place)


def from_mapping(mapping: JsonObject, place: Callable[[int], str]) -> Table:
    """Names, each with a duration or a record."""
    names = mapping.names()
    values = mapping.values()
    if values and all_objects(values):
        return _from_named_records(names, values, place)
    return _named(names, _cells(values), place)


def _from_named_records(
    names: list[str], records: list[JsonObject], place: Callable[[int], str]
) -> Table:
    fields = from_records(records, place)
    headings = fields.headings or [""]
    has_own_names = NameClaim.NAME in map(name_claim, headings)
    heading = "key" if has_own_names else "name"
    return Table([names, *fields.columns], place, [heading, *headings], details=fields.details)


def _named(names: Sequence[str], durations: Sequence[str], place: Callable[[int], str]) -> Table:
    """Names beside durations. Those of pytest's tests have their times in seconds."""
    table = Table(
        [names, durations], place, headings=["name", "duration"], roles=Roles(names=0, durations=1)
    )
    if names and all("::" in name for name in names):
        table.notation = Notation.WORDS
    return table


def from_columns(headings: list[str], columns: list[JsonArray]) -> Table:
    """Headings, each with the array of its cells."""
    lengths = set(map(len, columns))
    if len(lengths) > 1:
        raise InputError("its lists differ in length, so they are not the columns of a table")
    cells: list[Sequence[str]] = [_cells(column) for column in columns]
    return Table(cells, lambda row: f"item {row + 1}", headings)


def _cells(values: Iterable[JsonValue]) -> list[str]:
    return list(map(as_cell, values))
