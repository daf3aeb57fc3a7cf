"""Parses JSON so that nothing is lost: neither a repeated key nor the digits of a number.

An object comes as a `JsonObject`, and a number as a `NumberCell`, which is its text. These are
subclasses of `list` and `str`, so `is_array` and `is_string` tell JSON's own arrays and strings.
"""

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias, TypeGuard

from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.syntax.lines import line_at, split_lines
from makespan.readers.table import NumberCell

JsonValue: TypeAlias = "str | bool | list[JsonValue] | JsonObject | None"
JsonArray: TypeAlias = list[JsonValue]
KeyPath: TypeAlias = tuple[str, ...]  # the keys that lead from the top of a document to a value

# A bracket alone is not enough, since a table may start with a name such as "[draft] intro".
STARTS_LIKE_JSON = re.compile(
    r"""\s* (?:
        \{ \s* ["}]                           # an object, with a key or empty
      | \[ \s* (?:
            [\[\]{"]                          # an array of arrays, objects or strings, or empty
          | [-\d.]+ \s* (?: [,eE] | \]\s*$ )  # an array of numbers
          | \Z
        )
    )""",
    re.VERBOSE,
)
# A string, a bracket or comma, or a bare value such as a number.
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[\[\]{},]|[^\s\[\]{},:"]+')
_ARRAY_OF_ROWS = re.compile(r"\s*\[\s*[\[{]")
_OPENS_A_FIELD = re.compile(r":\s*[\[{]\Z")
_LOOK_BACK = 99  # characters: room for the indentation between a colon and its bracket
_WHOLE_NUMBER = re.compile(r"-?\d{1,400}")  # Python is slow to convert a far longer one, or refuses


class JsonObject(list[tuple[str, JsonValue]]):
    """A JSON object, as its pairs of key and value. Unlike a dict, it keeps a key that repeats."""

    def names(self) -> list[str]:
        """The keys, in order."""
        return [key for key, _ in self]

    def values(self) -> JsonArray:
        """The values, in order."""
        return [value for _, value in self]

    def get(self, key: str) -> JsonValue:
        """The last value with this key, or None."""
        return dict(self).get(key)


_DECODER = json.JSONDecoder(
    object_pairs_hook=JsonObject, parse_float=NumberCell, parse_int=NumberCell, parse_constant=str
)


def is_array(value: JsonValue) -> TypeGuard[JsonArray]:
    """Whether the value is an array, and not an object."""
    return type(value) is list


def is_string(value: JsonValue) -> TypeGuard[str]:
    """Whether the value is a string, and not a number."""
    return type(value) is str


def all_objects(values: JsonArray) -> TypeGuard[list[JsonObject]]:
    """Whether each of the values is an object."""
    return all(isinstance(value, JsonObject) for value in values)


def children(parent: JsonArray | JsonObject) -> JsonArray:
    """The items of an array, or the values of an object."""
    if isinstance(parent, JsonObject):
        return parent.values()
    return parent


def parse_json(text: str, first_line: int = 1) -> JsonValue:
    """The one value in the text. Errors count the lines from `first_line`."""
    try:
        document: JsonValue = _DECODER.decode(text)
    except RecursionError:
        raise _too_deep() from None
    except json.JSONDecodeError as error:
        raise _syntax_error(text, error, first_line) from None
    brackets = text.count("[") + text.count("{")
    if brackets > limits.MAX_JSON_DEPTH and isinstance(document, list):
        _require_shallow(document, brackets)
    return document


def parse_lines(text: str) -> tuple[list[int], JsonArray]:
    """The numbers of the lines that are not blank, and the value on each."""
    require_within_limits(text)
    numbers = []
    values = []
    for number, line in enumerate(split_lines(text), 1):
        if line.strip():
            numbers.append(number)
            values.append(parse_json(line, number))
    return numbers, values


def _syntax_error(text: str, error: json.JSONDecodeError, first_line: int) -> InputError:
    line = first_line + line_at(text, error.pos) - 1
    previous_line_end = max(text.rfind(sign, 0, error.pos) for sign in "\r\n")
    column = error.pos - previous_line_end
    reason = error.msg.removesuffix(" at")
    return InputError(f"line {line}, column {column}: not valid JSON ({reason})")


def _require_shallow(document: JsonArray | JsonObject, brackets: int) -> None:
    """Refuse a document that is nested too deeply. Its text has this many opening brackets.

    The walk goes down level by level. Each further level needs a bracket that is not yet accounted
    for, so it can stop when few are left. For a list of flat records, that is at the records.
    """
    level = [document]
    depth = 0
    while level:
        depth += 1
        if depth > limits.MAX_JSON_DEPTH:
            raise _too_deep()
        brackets -= len(level)
        if depth + brackets <= limits.MAX_JSON_DEPTH:
            return
        level = [child for parent in level for child in children(parent) if isinstance(child, list)]


def require_within_limits(text: str) -> None:
    """Refuse what is plainly past a limit, before it is parsed."""
    # A very long stretch without a quotation mark is one string, or else lies between strings.
    for start, end in limits.long_runs(text, '"', limits.MAX_UNBROKEN_TEXT):
        quotes_before = text.count('"', 0, start) - text.count('\\"', 0, start)
        if quotes_before % 2 == 1:
            raise limits.long_cell(text, start)
        left_open = text.count("[", start, end) - text.count("]", start, end)
        if left_open > limits.MAX_JSON_DEPTH:
            raise _too_deep()

    # One without a bracket is a single value, or else the items of one array or object.
    for start, end in limits.long_runs(text, "[]{}", limits.MAX_UNBROKEN_TEXT):
        commas = text.count(",", start, end)
        has_strings = text.find('"', start, end) >= 0
        if commas == 0 and not has_strings:
            raise limits.long_cell(text, start)
        if _starts_a_row(text, start):
            limits.require_shape(rows=1, columns=commas)
        else:
            limits.require_shape(rows=commas, columns=1)


def _starts_a_row(text: str, start: int) -> bool:
    """Whether the items from here on are the cells of one job, in an array of jobs."""
    if not _ARRAY_OF_ROWS.match(text) or text.count("[", 0, start) > 2:
        return False
    before = text[max(0, start - _LOOK_BACK) : start]
    return not _OPENS_A_FIELD.search(before)


def _too_deep() -> InputError:
    return limits.past_limit("levels of nesting", limits.MAX_JSON_DEPTH)


def item_places(text: str, path: KeyPath = ()) -> Callable[[int], str]:
    """A `Table.place` for the items of the array or object at `path`.

    The parser keeps no positions, so the text is scanned again, but only if a message needs a line.
    """

    def place(row: int) -> str:
        starts = _item_starts(text, path)
        position = next(islice(starts, row, None), 0)
        return f"line {line_at(text, position)} (item {row + 1})"

    return place


def _item_starts(text: str, path: KeyPath) -> Iterator[int]:
    keys: list[str | None] = []  # the key that is being read in each open bracket
    starts_item = False
    for match in _TOKEN.finditer(text):
        token = match[0]
        if starts_item:
            if tuple(keys[:-1]) == path:
                yield match.start()
            elif token.startswith('"') and len(keys) <= len(path):
                keys[-1] = json.loads(token)
        starts_item = token in ("[", "{", ",")
        if token in ("[", "{"):
            keys.append(None)
        elif token in ("]", "}"):
            keys.pop()


def plain(value: JsonValue) -> object:
    """A parsed value as the json module would give it."""
    if isinstance(value, JsonObject):
        return {key: plain(child) for key, child in value}
    if is_array(value):
        return [plain(child) for child in value]
    if not isinstance(value, NumberCell):
        return value
    if _WHOLE_NUMBER.fullmatch(value):
        return int(value)
    return float(value)


def as_cell(value: JsonValue) -> str:
    """A parsed value as the text of a table's cell."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    return json.dumps(plain(value), ensure_ascii=False)
