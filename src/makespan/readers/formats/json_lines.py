"""JSON Lines: a duration, a pair or a record on each line."""

import re

from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.json_tables import from_items
from makespan.readers.syntax.json_text import parse_lines
from makespan.readers.table import Table

_FIRST_LINES = 2**22  # characters: room for a record with many cells of the greatest length
_TWO_VALUES = re.compile(r"\s*(?:[\[{][^\r\n]*[\]}])[ \t]*[\r\n]\s*[\[{]")
_ONE_DOCUMENT = re.compile(r"\s*(?:\[\s*\{|[\[{][ \t]*[\r\n])")  # whatever the file is called


def recognises(source: Source, options: Options) -> bool:
    """Whether its extension says so, or a second value follows a first line that is complete."""
    if not source.is_json:
        return False
    if source.extension in (".jsonl", ".ndjson") and not _ONE_DOCUMENT.match(source.head):
        return True
    return bool(_TWO_VALUES.match(source.text, 0, _FIRST_LINES))


def read(source: Source, options: Options) -> Table:
    """The lines are read as the items of one JSON array would be."""
    numbers, items = parse_lines(source.text)
    return from_items(items, lambda row: f"line {numbers[row]}")
