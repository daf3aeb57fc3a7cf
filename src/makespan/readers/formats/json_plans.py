"""Reads a plan that we saved as JSON.

A plan may have millions of jobs, and parsing it whole takes ten times its size. So the fields at
the top are parsed one by one, and the list of jobs in batches that go straight into columns.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, repeat
from typing import Any

from makespan.cells.notation import Notation
from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.packed import PackedColumn
from makespan.readers.syntax.json_text import (
    JsonObject,
    as_cell,
    children,
    item_places,
    parse,
    plain,
)
from makespan.readers.table import Table

FORMAT_VERSION = 2  # the latest that this release reads

_BATCH = 1 << 16  # characters: a batch's records stay in the processor's cache
_KEPT_TEXT = 1 << 23  # a longer text is freed, so messages give a job's position but not its line
_REQUIRED = ("name", "duration", "machine")
_VERSION_KEY = re.compile(r'"\s*format_version\s*"', re.IGNORECASE)
_BLANKS = "[ \t\r\n]*+"
_OPENING = re.compile(_BLANKS + r"\{" + _BLANKS)
_COLON = re.compile(f"{_BLANKS}:{_BLANKS}")
_AFTER_FIELD = re.compile(rf"{_BLANKS}(?:(,){_BLANKS}|\}}{_BLANKS}\Z)")
_BETWEEN_JOBS = re.compile(rf"\}}{_BLANKS},(?={_BLANKS}\{{)")
_FIRST_JOB = re.compile(rf"\[{_BLANKS}(?=\{{)")
_SPACED_COLON = re.compile(r'"\s+:')
_KEYS = (*_REQUIRED, "start", "end")
_STRING = r'"([^"\\\x00-\x1f]*+(?:\\(?:["\\/bfnrt]|u[0-9a-f]{4})[^"\\\x00-\x1f]*+)*+)"'
_NUMBER = r"((?:[1-9][0-9]*+|0)(?:\.[0-9]++|)(?:e[+-][0-9]++|))"
_NUMBERS = re.compile(rf"{_NUMBER}(?:, {_NUMBER})*+")
_AS_WRITTEN = re.compile(
    rf'\r?\n  \{{"name": {_STRING}, "duration": {_NUMBER}, "machine": ([1-9][0-9]*+), '
    rf'"start": {_NUMBER}, "end": {_NUMBER}\}},'
)
_AS_TEXT = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


class RepeatedKeyError(InputError):
    """A JSON plan gives a key twice, so two programs could read different plans from it."""


def read_plan(text: str) -> Table | None:
    """The jobs of the plan, with its other fields as `saved`. None if the JSON is no plan."""
    if '"format_version"' not in text and not _VERSION_KEY.search(text, 0, _BATCH):
        return None
    try:
        pairs = list(_fields(text))
    except (json.JSONDecodeError, RecursionError):
        return None  # the general parser says what is wrong, and where
    fields = {key.strip().lower(): value for key, value in pairs}
    has_list = any(type(value) in (list, _Jobs) for value in fields.values())
    if "format_version" not in fields or not (has_list or "makespan" in fields):
        return None
    _refuse_repeated([key.strip().lower() for key, _ in pairs], "the plan")
    jobs = fields.pop("jobs", None)
    _refuse_repeated_within(list(fields.values()), "the plan")
    saved = {key: plain(value) for key, value in fields.items()}
    version = whole_number(saved["format_version"], '"format_version"', 1, 2**63)
    if version > FORMAT_VERSION:
        raise InputError(
            f"the plan has format_version {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade makespan"
        )
    if not isinstance(jobs, _Jobs) and not (type(jobs) is list and not jobs):
        raise InputError('a plan must have "jobs", a list of records')
    table = jobs.table(text) if jobs else Table([[], [], []], str, list(_REQUIRED), (0, 1))
    table.machines = whole_number(
        saved.get("machines"), '"machines"', int(bool(jobs)), MAX_MACHINES
    )
    table.saved, table.notation = saved, _notation(saved.get("unit"), saved.get("notation"))
    return table


def _fields(text: str) -> Iterator[tuple[str, Any]]:
    """The keys and values at the top of the document."""

    def expect(pattern: re.Pattern[str], position: int) -> re.Match[str]:
        if match := pattern.match(text, position):
            return match
        raise json.JSONDecodeError("no plan", "", 0)

    position: int | None = expect(_OPENING, 0).end()
    while position is not None:
        expect(re.compile('"'), position)
        key, position = _AS_TEXT.raw_decode(text, position)
        start = expect(_COLON, position).end()
        if key.strip().lower() == "jobs" and _FIRST_JOB.match(text, start):
            jobs = _Jobs()
            position = jobs.read(text, start)
            yield key, jobs
        elif key == "certificate" and (found := _plain_object(text, start)):
            certificate, position = found
            yield key, certificate
        else:
            position = _AS_TEXT.raw_decode(text, start)[1]
            yield key, parse(text[start:position])
        after = expect(_AFTER_FIELD, position)
        position = after.end() if after[1] else None


def _plain_object(text: str, start: int) -> tuple[dict[str, Any], int] | None:
    """The object here and its end, unless it is faulty. `parse` is slow on millions of numbers."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        _refuse_repeated([key for key, _ in pairs], "the plan")
        return dict(pairs)

    try:
        value, end = json.JSONDecoder(object_pairs_hook=unique).raw_decode(text, start)
    except ValueError:
        return None
    return (value, end) if type(value) is dict else None


class _Jobs:
    """The columns of a plan's jobs. What is wrong with them waits until it is surely a plan."""

    def __init__(self) -> None:
        self._columns: dict[str, PackedColumn] = {}
        self._rows = 0
        self._fault: InputError | None = None

    def read(self, text: str, opening: int) -> int:
        """Read the list that opens at this position, and return the position after it."""
        start, size = opening + 1, _BATCH
        while True:
            cut = _BETWEEN_JOBS.search(text, start + size)
            batch = text[start : cut.start() + 1 if cut else None]
            if not cut or not self._add_as_written(batch + ","):
                try:
                    length = self._add_parsed(f"[{batch}]" if cut else f"[{batch}")
                except json.JSONDecodeError:
                    if not cut:
                        raise
                    size *= 2  # the cut fell inside a name, or inside a job
                    continue
                if not cut or length < len(batch) + 2:
                    return start + length - 1
            start, size = cut.end(), _BATCH

    def _add_as_written(self, batch: str) -> bool:
        """Add jobs that are laid out just as we write them, which takes a third of the time."""
        parts = _AS_WRITTEN.split(batch) if _AS_WRITTEN.match(batch) else [batch]
        step = len(_KEYS) + 1
        if any(parts[::step]):  # what lies between the matches
            return False
        columns = {key: parts[index::step] for index, key in enumerate(_KEYS, 1)}
        if "\\" in batch:
            columns["name"] = json.loads('["' + '","'.join(columns["name"]) + '"]')
        self._extend(columns, len(parts) // step)
        return True

    def _add_parsed(self, batch: str) -> int:
        """Add the jobs of the list that `batch` starts with, and return that list's length."""
        records, length = _AS_TEXT.raw_decode(batch)
        batch = batch[:length]
        try:
            if set(map(type, records)) != {dict}:
                raise InputError('a plan must have "jobs", a list of records')
            columns = _columns(records) if _is_simple(records, batch) else {}
            for key in columns.keys() - _KEYS if batch.find("[", 1) > 0 else ():
                columns[key] = list(map(_flattened, columns[key]))
            if not _is_plain_text(columns):
                columns = _columns(list(map(self._careful, parse(batch), range(len(records)))))
            self._extend(columns, len(records))
        except InputError as error:
            self._fault = self._fault or error
        return length

    def _extend(self, columns: dict[str, list[str]], rows: int) -> None:
        limits.require_shape(self._rows + rows, len(self._columns.keys() | columns.keys()))
        for key in columns:
            if key not in self._columns:
                self._columns[key] = PackedColumn()
                self._columns[key].extend([""] * self._rows)
        for key, column in self._columns.items():
            column.extend(columns.get(key) or [""] * rows)
        self._rows += rows

    def _careful(self, job: JsonObject, offset: int) -> dict[str, str]:
        """The cells of a job that may have a repeated key, keys in capitals, or nested values."""
        where = f"job {self._rows + offset + 1} of the plan"
        keys = [key.strip().lower() for key, _ in job]
        _refuse_repeated(keys, where)
        _refuse_repeated_within(list(children(job)), where)
        return dict(zip(keys, map(as_cell, children(job)), strict=True))

    def table(self, text: str) -> Table:
        if self._fault:
            raise self._fault
        headings = list(self._columns)
        if missing := [key for key in _REQUIRED if key not in headings]:
            raise InputError(f'the jobs of a plan must each have a "{missing[0]}"')
        roles = headings.index("name"), headings.index("duration")
        table = Table(list(self._columns.values()), lambda row: f"item {row + 1}", headings, roles)
        if len(text) <= _KEPT_TEXT:
            table.place = item_places(text, ("jobs",))
        return table


def _is_simple(records: list[dict[str, Any]], batch: str) -> bool:
    """Whether the text has just the keys that the records have, so that none was overwritten."""
    return batch.count('":') == sum(map(len, records)) and not _SPACED_COLON.search(batch)


def _flattened(value: Any) -> Any:
    """A list of numbers, such as a job's eligible machines, as one cell. Anything else as it is."""
    if type(value) is list and set(map(type, value)) == {str}:
        return f"[{text}]" if _NUMBERS.fullmatch(text := ", ".join(value)) else value
    return value


def _is_plain_text(columns: dict[str, list[str]]) -> bool:
    """Whether there are columns, with keys as we write them and only strings and numbers."""
    try:
        for cells in columns.values():
            "".join(cells)  # the quickest test that all are strings
    except TypeError:
        return False
    return bool(columns) and all(key == key.strip().lower() for key in columns)


def _columns(records: list[dict[str, str]]) -> dict[str, list[str]]:
    keys = dict.fromkeys(chain.from_iterable(records))
    limits.require_shape(len(records), len(keys))
    return {key: list(map(dict.get, records, repeat(key), repeat(""))) for key in keys}


def _refuse_repeated(keys: list[str], where: str) -> None:
    if len(set(keys)) < len(keys):
        raise RepeatedKeyError(
            f"{where} has the key {shown(Counter(keys).most_common(1)[0][0])} twice"
        )


def _refuse_repeated_within(value: list[Any], where: str) -> None:
    if isinstance(value, JsonObject):
        _refuse_repeated([key for key, _ in value], where)
    for child in children(value):
        if isinstance(child, list):
            _refuse_repeated_within(child, where)


def _notation(unit: Any, name: Any) -> Notation:
    fitting = [notation for notation in Notation if notation.unit == unit]
    if not fitting:
        raise InputError(f'"unit" must be null, "seconds" or "bytes", not {shown(unit)}')
    return next((notation for notation in fitting if notation.name.lower() == name), fitting[0])
