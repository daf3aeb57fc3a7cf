"""Reads a plan that we saved as JSON.

A plan may have millions of jobs, and parsing it whole takes ten times its size. So the fields at
the top are parsed one by one, and the list of jobs in batches that go straight into columns.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, repeat

from makespan.cells.notation import Notation
from makespan.constraints.form import LIBRARY_VERSION
from makespan.constraints.json_numbers import read_fraction, read_number
from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.packed import PackedColumn
from makespan.readers.syntax.json_text import (
    JsonObject,
    JsonValue,
    as_cell,
    item_places,
    parse_json,
    plain,
)
from makespan.readers.table import NumberCell, Roles, SavedJson, Table

FORMAT_VERSION = 3  # the latest that this release reads

_BATCH = 1 << 16  # characters: a batch's records stay in the processor's cache
_KEPT_TEXT = 1 << 23  # a longer text is freed, so messages give a job's position but not its line
_REQUIRED = ("name", "duration", "machine")
_USUAL_KEYS = (*_REQUIRED, "start", "end")
_NO_JOBS = 'a plan must have "jobs", a list of records'

_VERSION_KEY = re.compile(r'"\s*format_version\s*"', re.IGNORECASE)
_BLANKS = "[ \t\r\n]*+"
_OPENING = re.compile(_BLANKS + r"\{" + _BLANKS)
_QUOTE = re.compile('"')
_COLON = re.compile(f"{_BLANKS}:{_BLANKS}")
_AFTER_FIELD = re.compile(rf"{_BLANKS}(?:(?P<comma>,){_BLANKS}|\}}{_BLANKS}\Z)")
_BETWEEN_JOBS = re.compile(rf"\}}{_BLANKS},(?={_BLANKS}\{{)")
_FIRST_JOB = re.compile(rf"\[{_BLANKS}(?=\{{)")
_SPACED_COLON = re.compile(r'"\s+:')
_NAME_IS_A_NUMBER = re.compile(r'"name":\s*[-0-9]')
_INTEGER = re.compile(r"-?[0-9]{1,4300}")  # Python converts no longer ones

# One job with the usual keys, laid out just as we write it. Each value is a group.
_STRING = r'"([^"\\\x00-\x1f]*+(?:\\(?:["\\/bfnrt]|u[0-9a-f]{4})[^"\\\x00-\x1f]*+)*+)"'
_NUMBER = r"((?:[1-9][0-9]*+|0)(?:\.[0-9]++|)(?:e[+-][0-9]++|))"
_AS_WRITTEN = re.compile(
    rf'\r?\n  \{{"name": {_STRING}, "duration": {_NUMBER}, "machine": ([1-9][0-9]*+), '
    rf'"start": {_NUMBER}, "end": {_NUMBER}\}},'
)
_NUMBERS = re.compile(rf"{_NUMBER}(?:, {_NUMBER})*+")

# Both leave numbers as text. The second is slower, and tells integers from strings.
_AS_TEXT = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
_MARKING_INTEGERS = json.JSONDecoder(parse_float=str, parse_int=NumberCell, parse_constant=str)


class RepeatedKeyError(InputError):
    """A JSON plan gives a key twice, so two programs could read different plans from it."""


def read_plan(text: str) -> Table | None:
    """The jobs of the plan, with its other fields as `saved`. None if the JSON is no plan."""
    fields = _plan_fields(text)
    if fields is None:
        return None
    jobs = fields.pop("jobs", None)
    _refuse_repeated_within(list(fields.values()), "the plan")
    values = {key: _python_value(key, value) for key, value in fields.items()}
    saved = SavedJson(values, _version(values))
    if saved.version >= LIBRARY_VERSION:
        saved = replace(saved, has_names=_has_names(values))

    if isinstance(jobs, _PlanJobs):
        table = jobs.table(text)
        saved = replace(saved, integer_names=jobs.integer_names)
    elif type(jobs) is list and not jobs:
        table = Table([[], [], []], str, list(_REQUIRED), roles=Roles(names=0, durations=1))
    else:
        raise InputError(_NO_JOBS)
    assert table.roles is not None
    _, duration_column = table.roles
    if not saved.has_names:
        table.roles = Roles(names=None, durations=duration_column)
    if saved.version >= LIBRARY_VERSION:
        saved = replace(saved, fractions=_take_fractions(table, duration_column))
    fewest = 1 if len(table) else 0
    table.machines = whole_number(values.get("machines"), '"machines"', fewest, MAX_MACHINES)
    table.notation = _notation(values.get("unit"), values.get("notation"))
    table.saved = saved
    return table


def _plan_fields(text: str) -> dict[str, object] | None:
    """The fields at the top, by their keys in lower case, if the document is a plan."""
    if '"format_version"' not in text and not _VERSION_KEY.search(text, 0, _BATCH):
        return None
    try:
        pairs = list(_top_fields(text))
    except (json.JSONDecodeError, RecursionError):
        return None  # the general parser says what is wrong, and where
    fields = {_folded(key): value for key, value in pairs}
    # A mapping from names to durations may have a job called "format_version".
    has_list = any(type(value) in (list, _PlanJobs) for value in fields.values())
    if "format_version" not in fields or not (has_list or "makespan" in fields):
        return None
    _refuse_repeated([_folded(key) for key, _ in pairs], "the plan")
    return fields


def _top_fields(text: str) -> Iterator[tuple[str, object]]:
    def expect(pattern: re.Pattern[str], position: int) -> re.Match[str]:
        match = pattern.match(text, position)
        if match is None:
            raise json.JSONDecodeError("no plan", "", 0)
        return match

    position = expect(_OPENING, 0).end()
    while True:
        expect(_QUOTE, position)
        key, position = _AS_TEXT.raw_decode(text, position)
        start = expect(_COLON, position).end()
        value, position = _field_value(text, key, start)
        yield key, value
        after = expect(_AFTER_FIELD, position)
        if not after["comma"]:
            return
        position = after.end()


def _field_value(text: str, key: str, start: int) -> tuple[object, int]:
    """The value that starts here, and the position after it."""
    if _folded(key) == "jobs" and _FIRST_JOB.match(text, start):
        jobs = _PlanJobs()
        return jobs, jobs.read(text, start)
    if key == "certificate":
        found = _plain_object(text, start)
        if found is not None:
            return found
    _, end = _AS_TEXT.raw_decode(text, start)
    return parse_json(text[start:end]), end


def _plain_object(text: str, start: int) -> tuple[object, int] | None:
    """The object here and its end, unless it is faulty. Our own parser is slow on a long proof."""

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        _refuse_repeated([key for key, _ in pairs], "the plan")
        return dict(pairs)

    try:
        value, end = json.JSONDecoder(object_pairs_hook=unique).raw_decode(text, start)
    except ValueError:
        return None
    return (value, end) if type(value) is dict else None


def _python_value(key: str, value: object) -> object:
    """Results are floats, but the numbers of the rules keep all their digits."""
    if key == "constraints":
        return _with_all_digits(value)
    return plain(value) if isinstance(value, str | list) else value


def _with_all_digits(value: object) -> object:
    if isinstance(value, JsonObject):
        return {key: _with_all_digits(child) for key, child in value}
    if isinstance(value, list):
        return [_with_all_digits(child) for child in value]
    return read_number(value) if isinstance(value, NumberCell) else value


def _version(fields: dict[str, object]) -> int:
    version = whole_number(fields["format_version"], '"format_version"', 1, 2**63)
    if version > FORMAT_VERSION:
        raise InputError(
            f"the plan has format_version {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade makespan"
        )
    return version


def _has_names(fields: dict[str, object]) -> bool:
    named = fields.get("named", True)
    if not isinstance(named, bool):
        raise InputError(f'"named" must be true or false, not {shown(named)}')
    return named


def _notation(unit: object, name: object) -> Notation:
    fitting = [notation for notation in Notation if notation.unit == unit]
    if not fitting:
        raise InputError(f'"unit" must be null, "seconds" or "bytes", not {shown(unit)}')
    for notation in fitting:
        if notation.name.lower() == name:
            return notation
    return fitting[0]


def _take_fractions(table: Table, column: int) -> dict[int, Fraction]:
    """The durations such as "1/3", by row. Their cells get floats, which any reader can take."""
    cells = list(table.columns[column])
    fractions = {}
    for row, cell in enumerate(cells):
        fraction = read_fraction(cell) if "/" in cell else None
        if fraction is not None and fraction <= sys.float_info.max:
            fractions[row] = fraction
            cells[row] = repr(float(fraction))
    if fractions:
        table.columns[column] = cells
    return fractions


class _PlanJobs:
    """The columns of a plan's jobs. What is wrong with them waits until it is surely a plan."""

    def __init__(self) -> None:
        self.integer_names: list[int] = []  # the rows that have them
        self._columns: dict[str, PackedColumn] = {}
        self._rows = 0
        self._fault: InputError | None = None

    def read(self, text: str, opening: int) -> int:
        """Read the list that opens at this position, and return the position after it.

        A batch ends at something that looks like the gap between two jobs. That may be wrong in two
        ways: it may lie inside a job, or beyond the end of the list.
        """
        start = opening + 1
        size = _BATCH
        while cut := _BETWEEN_JOBS.search(text, start + size):
            batch = text[start : cut.start() + 1]
            if not self._add_as_written(batch + ","):
                bracketed = f"[{batch}]"
                try:
                    length = self._add_parsed(bracketed)
                except json.JSONDecodeError:  # the cut lies inside a job
                    size *= 2
                    continue
                if length < len(bracketed):  # the list ended before the cut
                    return start + length - 1
            start = cut.end()
            size = _BATCH
        return start + self._add_parsed("[" + text[start:]) - 1

    def _add_as_written(self, batch: str) -> bool:
        """Add jobs that are laid out just as we write them, which takes a third of the time."""
        if not _AS_WRITTEN.match(batch):
            return False
        # For each job: the text before it, and then its values.
        parts = _AS_WRITTEN.split(batch)
        step = 1 + len(_USUAL_KEYS)
        between_jobs = parts[::step]
        if any(between_jobs):
            return False
        columns = {key: parts[place::step] for place, key in enumerate(_USUAL_KEYS, 1)}
        if "\\" in batch:
            escaped_names = '","'.join(columns["name"])
            columns["name"] = json.loads(f'["{escaped_names}"]')
        self._extend(columns, len(parts) // step)
        return True

    def _add_parsed(self, batch: str) -> int:
        """Add the jobs of the list that `batch` starts with, and return that list's length."""
        decoder = _MARKING_INTEGERS if _NAME_IS_A_NUMBER.search(batch) else _AS_TEXT
        records, length = decoder.raw_decode(batch)
        batch = batch[:length]
        try:
            if set(map(type, records)) != {dict}:
                raise InputError(_NO_JOBS)
            columns = _simple_columns(records, batch) or self._careful_columns(batch)
            self._note_integer_names(columns.get("name", []))
            self._extend(columns, len(records))
        except InputError as error:
            if self._fault is None:
                self._fault = error
        return length

    def _careful_columns(self, batch: str) -> dict[str, list[str]]:
        """The columns of jobs that may have a repeated key, keys in capitals, or nested values."""
        jobs = parse_json(batch)
        assert isinstance(jobs, list)
        records = []
        for number, job in enumerate(jobs, self._rows + 1):
            assert isinstance(job, JsonObject)
            where = f"job {number} of the plan"
            _refuse_repeated([_folded(key) for key, _ in job], where)
            _refuse_repeated_within([value for _, value in job], where)
            records.append({_folded(key): _cell(value) for key, value in job})
        return _columns(records)

    def _note_integer_names(self, names: list[str]) -> None:
        if NumberCell in set(map(type, names)):
            for row, name in enumerate(names, self._rows):
                if isinstance(name, NumberCell) and _INTEGER.fullmatch(name):
                    self.integer_names.append(row)

    def _extend(self, columns: dict[str, list[str]], rows: int) -> None:
        keys = self._columns.keys() | columns.keys()
        limits.require_shape(self._rows + rows, len(keys))
        for key in columns:
            if key not in self._columns:
                self._columns[key] = PackedColumn()
                self._columns[key].extend([""] * self._rows)
        for key, column in self._columns.items():
            column.extend(columns.get(key) or [""] * rows)
        self._rows += rows

    def table(self, text: str) -> Table:
        """The jobs, now that `text` is known to be a plan."""
        if self._fault is not None:
            raise self._fault
        headings = list(self._columns)
        for key in _REQUIRED:
            if key not in headings:
                raise InputError(f'the jobs of a plan must each have a "{key}"')
        roles = Roles(headings.index("name"), headings.index("duration"))
        table = Table(list(self._columns.values()), _item_place, headings, roles)
        if len(text) <= _KEPT_TEXT:
            table.place = item_places(text, ("jobs",))
        return table


def _item_place(row: int) -> str:
    return f"item {row + 1}"


def _simple_columns(records: list[dict[str, str]], batch: str) -> dict[str, list[str]] | None:
    """The columns, if the keys are as we write them and the values are flat. Else None."""
    keys_in_text = batch.count('":')
    if keys_in_text != sum(map(len, records)) or _SPACED_COLON.search(batch):
        return None  # a repeated key may have been overwritten
    columns = _columns(records)
    if any(key != _folded(key) for key in columns):
        return None
    has_lists = batch.find("[", 1) > 0
    if has_lists:
        for key in columns.keys() - _USUAL_KEYS:
            columns[key] = [_flattened(cell) for cell in columns[key]]
    return columns if all(map(_is_all_text, columns.values())) else None


def _flattened(cell: str) -> str:
    """A list of numbers, such as a job's eligible machines, as one cell. Anything else as it is."""
    if isinstance(cell, list) and _is_all_text(cell):
        text = ", ".join(cell)
        if _NUMBERS.fullmatch(text) and text.count(",") < len(cell):
            return f"[{text}]"
    return cell


def _is_all_text(values: Iterable[str]) -> bool:
    try:
        "".join(values)  # the quickest test that all are strings
    except TypeError:
        return False
    return True


def _columns(records: list[dict[str, str]]) -> dict[str, list[str]]:
    keys = dict.fromkeys(chain.from_iterable(records))
    limits.require_shape(len(records), len(keys))
    # `map` makes these calls in C, which matters for a million jobs.
    return {key: list(map(dict.get, records, repeat(key), repeat(""))) for key in keys}


def _cell(value: JsonValue) -> str:
    """A job's value as text, in which the numbers of a flat list keep all their digits."""
    if type(value) is not list:
        return as_cell(value)
    items: list[str] = []
    for item in value:
        if not isinstance(item, str):
            return as_cell(value)
        items.append(item if isinstance(item, NumberCell) else json.dumps(item, ensure_ascii=False))
    return "[" + ", ".join(items) + "]"


def _folded(key: str) -> str:
    return key.strip().lower()


def _refuse_repeated(keys: list[str], where: str) -> None:
    if len(set(keys)) < len(keys):
        [(key, _)] = Counter(keys).most_common(1)
        raise RepeatedKeyError(f"{where} has the key {shown(key)} twice")


def _refuse_repeated_within(values: Iterable[object], where: str) -> None:
    for value in values:
        if isinstance(value, JsonObject):
            _refuse_repeated([key for key, _ in value], where)
            _refuse_repeated_within([child for _, child in value], where)
        elif isinstance(value, list):
            _refuse_repeated_within(value, where)
