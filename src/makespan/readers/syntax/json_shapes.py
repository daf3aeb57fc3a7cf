"""Tells from its keys and values what a JSON object is: jobs, a job, or something around jobs."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from makespan.cells.parsing import is_duration
from makespan.readers.syntax.json_text import (
    JsonArray,
    JsonObject,
    JsonValue,
    KeyPath,
    all_objects,
    is_array,
    is_string,
)
from makespan.readers.table import NumberCell
from makespan.readers.tables.spans import has_span_headings
from makespan.readers.tables.vocabulary import TIME_WORDS, DurationClaim, duration_claim, name_claim

_ENVELOPE_KEYS = (
    "data",
    "result",
    "results",
    "response",
    "payload",
    "durations",
    "timings",
    "tests",
    "tasks",
)
_MOST_HEADING_WORDS = 2  # a longer key is more likely a job's name


class NestedField(NamedTuple):
    """A field whose value is an array or an object."""

    key: str
    value: JsonArray | JsonObject


def nested_fields(document: JsonObject) -> list[NestedField]:
    """The fields that hold an array or an object."""
    return [NestedField(key, value) for key, value in document if isinstance(value, list)]


def job_lists(parent: JsonObject, path: KeyPath = ()) -> Iterator[tuple[KeyPath, JsonArray]]:
    """Each array of records that seem to have durations, however deep in objects it lies."""
    for key, value in parent:
        if isinstance(value, JsonObject):
            yield from job_lists(value, (*path, key))
        elif is_array(value):
            record = _first_record(value)
            if record is not None and _is_timed(record):
                yield (*path, key), value


def _first_record(value: JsonValue) -> JsonObject | None:
    """The first item, if the value is an array that starts with an object."""
    if not is_array(value) or not value:
        return None
    first = value[0]
    return first if isinstance(first, JsonObject) else None


def _is_timed(record: JsonObject) -> bool:
    """Whether a record has a duration at any depth, or a start and an end."""
    for key, value in record:
        if is_array(value) and value:
            value = value[0]
        if isinstance(value, JsonObject) and _is_timed(value):
            return True
        if _is_amount(key, value):
            return True
    return has_span_headings(record.names())


def _is_duration(value: JsonValue) -> bool:
    return isinstance(value, str) and is_duration(value)


def _is_amount(key: str, value: JsonValue) -> bool:
    return _is_duration(value) and duration_claim(key) >= DurationClaim.WEAK


def holds_jobs_itself(document: JsonObject, lists: Container[KeyPath]) -> bool:
    """Whether the jobs are at the top, so that the `job_lists` further down are only parts."""
    if field := jobs_field(document):
        return (field.key,) in lists or _is_called_jobs(field)
    return all(_is_named_job(key, value) for key, value in document)


def _is_named_job(name: str, record: JsonValue) -> bool:
    if not isinstance(record, JsonObject) or is_envelope(name, record):
        return False
    return any(_is_amount(key, value) for key, value in record)


def is_envelope(key: str, contents: JsonObject) -> bool:
    """Whether a field wraps the jobs, as web services do. With a time of its own, it is a job."""
    if key.strip().lower() not in _ENVELOPE_KEYS:
        return False
    for inner_key, value in contents:
        if inner_key.lower() in TIME_WORDS and isinstance(value, str):
            return False
    return True


def jobs_field(document: JsonObject) -> NestedField | None:
    """The one field that holds the jobs, if the others only describe them.

    That is a field called "jobs", or else the only array.
    """
    nested = nested_fields(document)
    arrays = [field for field in nested if is_array(field.value)]
    if not arrays:
        # Beside other objects, one called "jobs" is just a job of that name.
        if len(nested) == 1 and _is_called_jobs(nested[0]):
            return nested[0]
        return None
    called_jobs = list(filter(_is_called_jobs, arrays))
    if len(called_jobs) == 1:
        return called_jobs[0]
    if len(arrays) > 1:
        return None

    array = arrays[0]
    if not array.value and len(nested) > 1:
        return None
    if _first_record(array.value) is not None:
        return array
    # In {"a": 1, "b": [2]}, the array is one job's faulty duration.
    keys_of_numbers = [key for key, value in document if isinstance(value, NumberCell)]
    return array if keys_of_numbers in ([], ["machines"]) else None


def _is_called_jobs(field: NestedField) -> bool:
    return field.key.strip().lower() == "jobs"


def is_one_record(document: JsonObject) -> bool:
    """Whether an object describes one job, as the only line of JSON Lines does."""
    keys = {key.lower() for key in document.names()}
    keys_of_text = set()
    for key, value in document:
        if is_string(value) and not is_duration(value):
            keys_of_text.add(key.lower())
    if "name" in keys_of_text:
        return True
    has_name = "id" in keys or any(map(name_claim, keys_of_text))
    return has_name and ("duration" in keys or "seconds" in keys)


def is_columns(document: JsonObject) -> bool:
    """Whether the object is several arrays, as in {"name": ["a", "b"], "duration": [1, 2]}."""
    return len(document) > 1 and all(is_array(value) for _, value in document)


def is_data_frame(document: JsonObject) -> bool:
    """Whether each field is a column that maps the same index to its cells, as pandas writes."""
    columns = document.values()
    if not all_objects(columns) or not any(map(_is_duration_heading, document.names())):
        return False
    index = columns[0].names()
    if not all(map(str.isdigit, index)):
        return False
    return all(column.names() == index for column in columns)


def _is_duration_heading(key: str) -> bool:
    return duration_claim(key) >= DurationClaim.AMOUNT and len(key.split()) <= _MOST_HEADING_WORDS


def is_without_jobs(document: JsonObject) -> bool:
    """Whether the object has nested values, and maps its keys to neither durations nor records."""
    values = document.values()
    if all_objects(values) or not nested_fields(document):
        return False
    return not any(map(_is_duration, values))
