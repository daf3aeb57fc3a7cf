"""What the readers of tools' own listings and timing reports share."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from makespan.cells.notation import Notation
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.source import Source
from makespan.readers.syntax.json_text import JsonObject, JsonValue, all_objects, is_array, plain
from makespan.readers.table import NumberCell, Roles, Table

JsonFields: TypeAlias = dict[str, JsonValue]  # a JSON object whose keys do not repeat

FLOAT = r"[0-9]{1,20}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,2})?"  # as programs print one
_SIGNED_FLOAT = re.compile(f"-?{FLOAT}")


class Entry(NamedTuple):
    """One job of a report."""

    name: str
    amount: Decimal | str  # text is read as any other cell is
    place: int | str  # its line, or words that say where it is
    details: Sequence[str] = ()  # its cells under the further headings of `report_table`


def report_table(
    entries: Iterable[Entry], details: Sequence[str] = (), notation: Notation = Notation.WORDS
) -> Table:
    """A table of names and amounts, in seconds unless `notation` says otherwise.

    `details` has the headings of the entries' further cells.
    """
    jobs = list(entries)
    limits.require_shape(len(jobs), 2)
    names = [job.name for job in jobs]
    amounts = [amount_cell(job.amount) for job in jobs]
    places = [job.place for job in jobs]

    def place(row: int) -> str:
        where = places[row]
        return f"line {where}" if isinstance(where, int) else where

    heading = "size" if notation.unit == "bytes" else "time"
    table = Table(
        columns=[names, amounts],
        place=place,
        headings=["name", heading],
        roles=Roles(names=0, durations=1),
        notation=notation,
        may_have_totals=False,
    )
    for index, detail in enumerate(details):
        table.details[detail] = [job.details[index] for job in jobs]
    return table


def amount_cell(amount: Decimal | str) -> str:
    """The cell for an entry's amount."""
    if isinstance(amount, str):
        return amount
    return NumberCell(f"{amount:f}")


def unexpected(number: int, line: str, what: str) -> InputError:
    """The error for a line that a format has no place for. To skip it might lose a job."""
    return InputError(f"line {number}: {shown(line.strip())} is not {what}")


def has_records(source: Source, key: str, *fields: str) -> bool:
    """Whether the file is a JSON object whose first record under `key` has `fields`."""
    # The search spares most files from being parsed here.
    if not source.is_json or not re.search(rf'"{key}"\s*:\s*\[\s*\{{', source.head):
        return False
    items = _top_field(source, key)
    if not is_array(items) or not items:
        return False
    first = items[0]
    return isinstance(first, JsonObject) and set(fields) <= set(first.names())


def top_objects(source: Source, key: str) -> list[JsonObject]:
    """The objects that the file must list under this key."""
    return _objects(_top_field(source, key), key)


def records(parent: JsonFields, key: str) -> list[JsonFields]:
    """The records that are listed under this key. There are none if the key is missing."""
    items = parent.get(key)
    if items is None:
        return []
    return [dict(item) for item in _objects(items, key)]


def _top_field(source: Source, key: str) -> JsonValue:
    if isinstance(source.document, JsonObject):
        return source.document.get(key)
    return None


def _objects(items: JsonValue, key: str) -> list[JsonObject]:
    if is_array(items) and all_objects(items):
        return items
    raise InputError(f'"{key}" must be a list of records')


def text_of(record: JsonFields, key: str, place: str) -> str:
    """A string that the record must have."""
    value = record.get(key)
    if not isinstance(value, str):
        raise InputError(f'{place} has no "{key}"')
    return str(value)


def number_of(record: JsonFields, key: str, place: str) -> Decimal:
    """A number that the record must have."""
    value = record.get(key)
    if not isinstance(value, str) or not _SIGNED_FLOAT.fullmatch(value):
        raise InputError(f'{place}: "{key}" must be a number, not {shown(plain(value))}')
    return Decimal(value)
