"""Parses JSON so that nothing is lost: neither a repeated key nor the digits of a number."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.syntax.lines import line_at, split_lines
from makespan.readers.table import Number

STARTS_LIKE_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[\[\]{"]|[-\d.]+\s*(?:[,eE]|\]\s*$)|\Z))')
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[\[\]{},]|[^\s\[\]{},:"]+')


class JsonObject(list[tuple[str, Any]]):
    """A JSON object. Unlike a dict, it keeps both jobs where a name repeats."""


_DECODER = json.JSONDecoder(
    object_pairs_hook=JsonObject, parse_float=Number, parse_int=Number, parse_constant=str
)


def require_within_limits(text: str) -> None:
    """Refuse what is plainly past a limit, before it is parsed."""
    for start, end in limits.long_runs(text, '"', limits.MAX_UNBROKEN_TEXT):
        if (text.count('"', 0, start) - text.count('\\"', 0, start)) % 2:
            raise limits.long_cell(text, start)
        if text.count("[", start, end) - text.count("]", start, end) > limits.MAX_JSON_DEPTH:
            raise too_deep()
    for start, end in limits.long_runs(text, "[]{}", limits.MAX_UNBROKEN_TEXT):
        items = text.count(",", start, end)
        if not items and text.find('"', start, end) < 0:
            raise limits.long_cell(text, start)
        is_row = re.match(r"\s*\[\s*[\[{]", text) and text.count("[", 0, start) <= 2
        is_row = is_row and not re.search(r":\s*[\[{]\Z", text[max(0, start - 99) : start])
        limits.require_shape(*((1, items) if is_row else (items, 1)))


def parse(text: str, first_line: int = 1) -> Any:
    """Objects come as `JsonObject`, and numbers as `Number`."""
    try:
        document = _DECODER.decode(text)
    except RecursionError:
        raise too_deep() from None
    except json.JSONDecodeError as error:
        column = error.pos - max(text.rfind(end, 0, error.pos) for end in "\r\n")
        raise InputError(
            f"line {first_line + line_at(text, error.pos) - 1}, column {column}: "
            f"not valid JSON ({error.msg.removesuffix(' at')})"
        ) from None
    level, unseen = [document] * isinstance(document, list), text.count("[") + text.count("{")
    for depth in range(limits.MAX_JSON_DEPTH + 1):
        if not level or depth + unseen <= limits.MAX_JSON_DEPTH:
            return document
        unseen -= len(level)
        if depth + 1 + unseen > limits.MAX_JSON_DEPTH:
            level = [
                item for parent in level for item in children(parent) if isinstance(item, list)
            ]
    raise too_deep()


def parse_lines(text: str) -> tuple[list[int], list[Any]]:
    """The numbers of the lines that are not blank, and the value on each."""
    require_within_limits(text)
    lines = split_lines(text)
    numbers = [number for number, line in enumerate(lines, 1) if line.strip()]
    return numbers, [parse(lines[number - 1], number) for number in numbers]


def too_deep() -> InputError:
    return limits.past_limit("levels of nesting", limits.MAX_JSON_DEPTH)


def children(value: Any) -> Any:
    return (child for _, child in value) if isinstance(value, JsonObject) else value


def item_places(text: str, path: tuple[str, ...] = ()) -> Callable[[int], str]:
    """Finds the line of an item of the list or mapping that these keys lead to, when asked."""

    def starts() -> Iterator[int]:
        keys: list[str | None] = []  # the key that is being read in each open bracket
        previous = ""
        for token in _TOKEN.finditer(text):
            if previous in ("[", "{", ","):
                if tuple(keys[:-1]) == path:
                    yield token.start()
                elif token[0][0] == '"' and len(keys) <= len(path):
                    keys[-1] = json.loads(token[0])
            previous = token[0]
            if previous in "[{":
                keys.append(None)
            elif previous in "]}":
                keys.pop()

    def place(row: int) -> str:
        return f"line {line_at(text, next(islice(starts(), row, None), 0))} (item {row + 1})"

    return place


def plain(value: Any) -> Any:
    """A parsed value as the json module would give it."""
    if isinstance(value, JsonObject):
        return {key: plain(child) for key, child in value}
    if isinstance(value, list):
        return list(map(plain, value))
    if isinstance(value, Number):
        return int(value) if re.fullmatch(r"-?\d{1,400}", value) else float(value)
    return value


def as_cell(value: Any) -> str:
    """A parsed value as the text of a table's cell."""
    if isinstance(value, str):
        return value
    return "" if value is None else json.dumps(plain(value), ensure_ascii=False)
