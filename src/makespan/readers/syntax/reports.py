"""What the readers of tools' own listings and timing reports share."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from makespan.cells.notation import Notation
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.source import Source
from makespan.readers.syntax.json_text import JsonObject, plain
from makespan.readers.table import Number, Table

SECONDS = r"[0-9]{1,20}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,2})?"  # as programs print a float


class Entry(NamedTuple):
    """One job of a report. `place` is its line, or words that say where it is."""

    name: str
    amount: Decimal | str
    place: int | str
    details: Sequence[str] = ()


def report_table(
    entries: Iterable[Entry], details: Sequence[str] = (), notation: Notation = Notation.WORDS
) -> Table:
    """A table of names and amounts, in seconds unless `notation` says otherwise."""
    rows = list(entries)
    limits.require_shape(len(rows), 2)
    places = [row.place for row in rows]
    return Table(
        [[row.name for row in rows], [_cell(row.amount) for row in rows]],
        lambda row: f"line {place}" if isinstance(place := places[row], int) else place,
        ["name", "size" if notation.unit == "bytes" else "time"],
        roles=(0, 1),
        notation=notation,
        may_have_totals=False,
        details={key: [row.details[i] for row in rows] for i, key in enumerate(details)},
    )


def _cell(amount: Decimal | str) -> str:
    return amount if isinstance(amount, str) else Number(f"{amount:f}")


def unexpected(number: int, line: str, what: str) -> InputError:
    """The error for a line that a format has no place for. To skip it might lose a job."""
    return InputError(f"line {number}: {shown(line.strip())} is not {what}")


def has_records(source: Source, key: str, *fields: str) -> bool:
    """Whether the file is a JSON object whose first record under `key` has `fields`."""
    if not source.is_json or not re.search(rf'"{key}"\s*:\s*\[\s*\{{', source.head):
        return False
    found = dict(source.document).get(key) if isinstance(source.document, JsonObject) else None
    first = found[0] if type(found) is list and found else None
    return isinstance(first, JsonObject) and dict(first).keys() >= set(fields)


def records(parent: Any, key: str, required: bool = False) -> list[dict[str, Any]]:
    """The list of records under a key of a JSON object."""
    found = dict(parent).get(key) if isinstance(parent, JsonObject | dict) else None
    if found is None and not required:
        return []
    if type(found) is not list or not all(isinstance(record, JsonObject) for record in found):
        raise InputError(f'"{key}" must be a list of records')
    return list(map(dict, found))


def text_of(record: dict[str, Any], key: str, place: str) -> str:
    """A string that the record must have."""
    if not isinstance(value := record.get(key), str):
        raise InputError(f'{place} has no "{key}"')
    return str(value)


def number_of(record: dict[str, Any], key: str, place: str) -> Decimal:
    """A number that the record must have."""
    value = record.get(key)
    if not isinstance(value, str) or not re.fullmatch(f"-?{SECONDS}", value):
        raise InputError(f'{place}: "{key}" must be a number, not {shown(plain(value))}')
    return Decimal(value)
