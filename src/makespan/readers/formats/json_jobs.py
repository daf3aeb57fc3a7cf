"""One JSON document: a list, a mapping, records or columns, a file of test timings, or a plan."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, TypeAlias

from makespan.cells.parsing import is_duration
from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.errors import InputError, shown
from makespan.readers.formats.json_plans import read_plan
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.fixture_entries import PREFIX
from makespan.readers.syntax.json_tables import from_columns, from_items, from_mapping
from makespan.readers.syntax.json_text import (
    JsonObject,
    children,
    item_places,
    plain,
    require_within_limits,
)
from makespan.readers.table import Number, Table
from makespan.readers.tables.spans import has_span_headings
from makespan.readers.tables.vocabulary import TIME_WORDS, duration_claim, name_claim

Path: TypeAlias = tuple[str, ...]  # the keys that lead to a value

# No record has more fields, so a longer mapping of numbers is spared the search for other layouts.
_MOST_FIELDS = 10_000
_WRAPPERS = (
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


def recognises(source: Source, options: Options) -> bool:
    return source.is_json


def read(source: Source, options: Options) -> Table:
    text = source.text
    require_within_limits(text)
    if (plan := read_plan(text)) is not None:
        return plan
    document = source.document
    if not isinstance(document, list):
        raise InputError("JSON must be a list, or a mapping of names to durations")
    if not isinstance(document, JsonObject):
        return from_items(document, item_places(text))
    is_long = len(document) > _MOST_FIELDS and options.sheet is None
    if is_long and {type(value) for _, value in document} == {Number}:
        return _from_timings(text, (), document)
    lists = dict(_job_lists(document))
    if options.sheet is not None or (lists and not _holds_jobs_itself(document, lists)):
        path = _chosen_list(lists, options)
        table = _from_part(text, path, lists[path], [document, _at(document, path[:-1])])
        table.has_sheets = True
        return table
    wrapped = _wrapped_jobs(document)
    if wrapped and (others := [shown(".".join(path)) for path in lists if path != wrapped[:1]]):
        options.notes.append(
            f"jobs are from the list {shown(wrapped[0])}, not {' or '.join(others[:30])}; "
            f"to change that, use {options.hint('sheet')}"
        )
    return _from_object(text, (), document)


def _from_object(text: str, path: Path, document: JsonObject) -> Table:
    if len(document) > 1 and all(type(value) is list for _, value in document):
        return from_columns(document)
    if wrapped := _wrapped_jobs(document):
        return _from_part(text, (*path, wrapped[0]), wrapped[1], [document])
    if _is_one_record(document):
        return from_items([document], lambda row: "line 1")
    if _is_data_frame(document):
        return _from_data_frame(document)
    nested = [(key, value) for key, value in document if isinstance(value, list)]
    if len(nested) == 1 and _is_wrapper(*nested[0]):
        return _from_object(text, (*path, nested[0][0]), JsonObject(nested[0][1]))
    is_mixed = 0 < sum(isinstance(value, JsonObject) for _, value in document) < len(document)
    if (
        nested
        and (is_mixed or type(nested[0][1]) is list)
        and not any(isinstance(value, str) and is_duration(value) for _, value in document)
    ):
        keys = ", ".join(shown(key) for key, _ in document[:30])
        raise InputError(f"none of its keys ({keys}) holds jobs with durations")
    return _from_timings(text, path, document)


def _from_timings(text: str, path: Path, document: JsonObject) -> Table:
    table = from_mapping(document, item_places(text, path))
    if PREFIX in text:  # the plugin's entries for fixtures are parts of the tests' own
        table.keep([row for row, (key, _) in enumerate(document) if not key.startswith(PREFIX)])
    return table


def _from_part(text: str, path: Path, jobs: Any, around: list[JsonObject]) -> Table:
    """The jobs under these keys. The objects around them may state the number of machines."""
    table = (from_mapping if isinstance(jobs, JsonObject) else from_items)(
        jobs, item_places(text, path)
    )
    for key, value in chain.from_iterable(around):
        if key.strip().lower() == "machines":
            table.machines = whole_number(plain(value), '"machines"', 1, MAX_MACHINES)
    return table


def _job_lists(parent: JsonObject, path: Path = ()) -> Iterator[tuple[Path, list[Any]]]:
    """Each list of records that seem to have durations, however deep in objects it lies."""
    for key, value in parent:
        if isinstance(value, JsonObject):
            yield from _job_lists(value, (*path, key))
        elif (
            type(value) is list
            and value
            and isinstance(value[0], JsonObject)
            and _is_timed(value[0])
        ):
            yield (*path, key), value


def _is_timed(record: JsonObject) -> bool:
    for key, value in record:
        inner = value[0] if type(value) is list and value else value
        if _is_timed(inner) if isinstance(inner, JsonObject) else _is_amount(key, value):
            return True
    return has_span_headings([key for key, _ in record])


def _is_amount(key: str, value: Any) -> bool:
    return isinstance(value, str) and is_duration(value) and duration_claim(key) >= 1


def _holds_jobs_itself(document: JsonObject, lists: dict[Path, list[Any]]) -> bool:
    """Whether the jobs are at the top, so that lists further down are only their parts."""
    if wrapped := _wrapped_jobs(document):
        return (wrapped[0],) in lists or wrapped[0].strip().lower() == "jobs"
    return all(
        isinstance(record, JsonObject)
        and not _is_wrapper(name, record)
        and any(_is_amount(key, value) for key, value in record)
        for name, record in document
    )


def _is_wrapper(key: str, value: Any) -> bool:
    """Whether a field is an envelope around the jobs, as web services send, and so no job."""
    if not isinstance(value, JsonObject) or key.strip().lower() not in _WRAPPERS:
        return False
    return not any(inner.lower() in TIME_WORDS and isinstance(x, str) for inner, x in value)


def _chosen_list(lists: dict[Path, list[Any]], options: Options) -> Path:
    names = {".".join(path): path for path in lists}
    known = ", ".join(map(shown, list(names)[:30]))
    if options.sheet is None:
        if len(names) > 1:
            hint = options.hint("sheet")
            raise InputError(f"lists {known} could each hold the jobs; choose one with {hint}")
        return next(iter(lists))
    if options.sheet not in names:
        only = f", only {known}" if names else ""
        raise InputError(f"there is no list of jobs {shown(options.sheet)}{only}")
    return names[str(options.sheet)]


def _at(document: JsonObject, path: Path) -> JsonObject:
    for key in path:
        inner = (value for name, value in document if name == key and isinstance(value, JsonObject))
        document = next(inner, JsonObject())
    return document


def _wrapped_jobs(document: JsonObject) -> tuple[str, list[Any]] | None:
    """The one field that holds the jobs, if the others only describe them."""
    nested = [(key, value) for key, value in document if isinstance(value, list)]
    lists = [(key, value) for key, value in nested if type(value) is list]
    named = [(key, value) for key, value in lists or nested[:2] if key.strip().lower() == "jobs"]
    if len(named) == 1 and (lists or len(nested) == 1):
        return named[0]
    if len(lists) != 1 or (not lists[0][1] and len(nested) > 1):
        return None
    has_records = any(isinstance(item, JsonObject) for item in lists[0][1][:1])
    numbers = [key for key, value in document if isinstance(value, Number)]
    return lists[0] if has_records or numbers in ([], ["machines"]) else None


def _is_one_record(document: JsonObject) -> bool:
    """Whether a mapping describes one job, as the only line of JSON Lines does."""
    keys = {key.lower() for key, _ in document}
    texts = {
        key.lower() for key, value in document if type(value) is str and not is_duration(value)
    }
    has_name = "id" in keys or any(map(name_claim, texts))
    return "name" in texts or (has_name and not keys.isdisjoint(("duration", "seconds")))


def _is_data_frame(document: JsonObject) -> bool:
    """Whether each field is a column that maps the same index to its cells, as pandas writes."""
    if not all(isinstance(cells, JsonObject) for _, cells in document):
        return False
    if not any(duration_claim(key) >= 2 and len(key.split()) <= 2 for key, _ in document):
        return False
    index, *others = ([key for key, _ in cells] for _, cells in document)
    return all(map(str.isdigit, index)) and all(other == index for other in others)


def _from_data_frame(document: JsonObject) -> Table:
    return from_columns(JsonObject((key, list(children(cells))) for key, cells in document))
