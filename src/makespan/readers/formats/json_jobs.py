"""One JSON document: a list, a mapping, records or columns, a file of test timings, or a plan."""

from makespan.model.arguments import MAX_MACHINES, whole_number
from makespan.model.errors import InputError, shown
from makespan.readers.formats.json_plans import read_plan
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax import json_shapes as shapes
from makespan.readers.syntax.fixture_entries import PREFIX
from makespan.readers.syntax.json_tables import from_columns, from_items, from_mapping
from makespan.readers.syntax.json_text import (
    JsonArray,
    JsonObject,
    KeyPath,
    children,
    is_array,
    item_places,
    plain,
    require_within_limits,
)
from makespan.readers.table import NumberCell, Table

# No record has more fields. So a longer mapping of numbers is spared the search for other shapes,
# which would add half to its time.
_MOST_FIELDS = 10_000
_MOST_LISTED = 30  # keys in a message


def recognises(source: Source, options: Options) -> bool:
    """Whether it is JSON. The formats that are special cases of it have been asked before."""
    return source.is_json


def read(source: Source, options: Options) -> Table:
    """The jobs, wherever in the document they are."""
    text = source.text
    require_within_limits(text)
    plan = read_plan(text)
    if plan is not None:
        return plan
    document = source.document
    if isinstance(document, JsonObject):
        return _from_document(text, document, options)
    if is_array(document):
        return from_items(document, item_places(text))
    raise InputError("JSON must be a list, or a mapping of names to durations")


def _from_document(text: str, document: JsonObject, options: Options) -> Table:
    """The jobs are either in a list of records somewhere below, or at the top."""
    if options.sheet is None and _is_long_mapping_of_numbers(document):
        return _from_timings(text, (), document)
    lists = dict(shapes.job_lists(document))
    are_below = bool(lists) and not shapes.holds_jobs_itself(document, lists)
    if options.sheet is None and not are_below:
        _note_other_lists(document, list(lists), options)
        return _from_object(text, (), document)

    path = _choose_list(list(lists), options)
    table = _from_part(text, path, lists[path])
    _read_machines(table, document)
    _read_machines(table, _object_at(document, path[:-1]))
    table.has_sheets = True
    return table


def _is_long_mapping_of_numbers(document: JsonObject) -> bool:
    if len(document) <= _MOST_FIELDS:
        return False
    return {type(value) for _, value in document} == {NumberCell}


def _note_other_lists(document: JsonObject, paths: list[KeyPath], options: Options) -> None:
    field = shapes.jobs_field(document)
    if field is None:
        return
    others = [shown(".".join(path)) for path in paths if path != (field.key,)]
    if others:
        listed = " or ".join(others[:_MOST_LISTED])
        options.notes.append(
            f"jobs are from the list {shown(field.key)}, not {listed}; "
            f"to change that, use {options.hint('sheet')}"
        )


def _choose_list(paths: list[KeyPath], options: Options) -> KeyPath:
    """The list that the user names, or the only one."""
    by_name = {".".join(path): path for path in paths}
    names = list(by_name)
    known = ", ".join(map(shown, names[:_MOST_LISTED]))
    if options.sheet is None:
        if len(names) > 1:
            hint = options.hint("sheet")
            raise InputError(f"lists {known} could each hold the jobs; choose one with {hint}")
        return paths[0]
    if options.sheet not in by_name:
        only = f", only {known}" if names else ""
        raise InputError(f"there is no list of jobs {shown(options.sheet)}{only}")
    return by_name[str(options.sheet)]


def _object_at(document: JsonObject, path: KeyPath) -> JsonObject:
    """The first object that these keys lead to, or else an empty one."""
    if not path:
        return document
    for key, value in document:
        if key == path[0] and isinstance(value, JsonObject):
            return _object_at(value, path[1:])
    return JsonObject()


def _from_object(text: str, path: KeyPath, document: JsonObject) -> Table:
    """Try each shape that an object of jobs can have. It is a mapping if it has no other."""
    nested = shapes.nested_fields(document)
    if shapes.is_columns(document) or shapes.is_data_frame(document):
        columns = [children(field.value) for field in nested]
        return from_columns(document.names(), columns)
    if field := shapes.jobs_field(document):
        table = _from_part(text, (*path, field.key), field.value)
        _read_machines(table, document)
        return table
    if shapes.is_one_record(document):
        return from_items([document], lambda row: "line 1")
    if len(nested) == 1:
        key, value = nested[0]
        if isinstance(value, JsonObject) and shapes.is_envelope(key, value):
            return _from_object(text, (*path, key), value)
    if shapes.is_without_jobs(document):
        keys = ", ".join(map(shown, document.names()[:_MOST_LISTED]))
        raise InputError(f"none of its keys ({keys}) holds jobs with durations")
    return _from_timings(text, path, document)


def _from_timings(text: str, path: KeyPath, mapping: JsonObject) -> Table:
    """A mapping, without the plugin's entries for fixtures, which are parts of the tests' own."""
    table = from_mapping(mapping, item_places(text, path))
    if PREFIX in text:
        keys = mapping.names()
        test_rows = [row for row, key in enumerate(keys) if not key.startswith(PREFIX)]
        table.keep(test_rows)
    return table


def _from_part(text: str, path: KeyPath, jobs: JsonArray | JsonObject) -> Table:
    place = item_places(text, path)
    if isinstance(jobs, JsonObject):
        return from_mapping(jobs, place)
    return from_items(jobs, place)


def _read_machines(table: Table, around: JsonObject) -> None:
    """An object around the jobs may state the number of machines."""
    for key, value in around:
        if key.strip().lower() == "machines":
            table.machines = whole_number(plain(value), '"machines"', 1, MAX_MACHINES)
