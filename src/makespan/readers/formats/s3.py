"""The listing of `aws s3 ls`: a date, a time, a size and a key. Each object is a job."""

import re

from makespan.cells.notation import Notation
from makespan.cells.parsing import is_duration
from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import Entry, report_table, unexpected
from makespan.readers.table import Table

_OBJECT = re.compile(
    r"\s*[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2} "
    r"(?P<size> *[0-9]+(?:\.[0-9] [KMGTPE]iB| Bytes?)?)(?: (?P<key>.*)|$)"
)
_FOLDER = re.compile(r"\s*PRE .*/\s*")
_SIZE_WIDTH = 10  # characters that `aws` pads a size to
_SUMMARY = re.compile(r"\s*Total (?:Objects|Size): .*")


def recognises(source: Source, options: Options) -> bool:
    """Whether the first line that is no folder is an object, or there are only folders."""
    lines = [line for line in source.sample if not _FOLDER.fullmatch(line)]
    if not lines:
        return True
    match = _OBJECT.fullmatch(lines[0])
    if not match or match["key"] is None or options.is_positional:
        return False
    if len(match["size"]) >= _SIZE_WIDTH:
        return True
    # Without that padding, a line that ends in a duration may be from a log of times.
    last_word = match["key"].split(" ")[-1]
    return not is_duration(last_word)


def read(source: Source, options: Options) -> Table:
    """Each object with its size."""
    objects = []
    folders = 0
    for number, line in source.lines():
        if match := _OBJECT.fullmatch(line):
            key = match["key"] or ""
            size = match["size"].strip()
            if not _marks_a_folder(key, size):
                objects.append(Entry(key, size, number))
        elif _FOLDER.fullmatch(line):
            folders += 1
        elif not _SUMMARY.fullmatch(line):
            raise unexpected(number, line, "a line of `aws s3 ls`")
    if folders:
        options.notes.append(
            f"left out {counted(folders, 'folder')} with no size; `aws s3 ls --recursive` "
            "lists what is inside"
        )
    return report_table(objects, notation=Notation.BINARY)


def _marks_a_folder(key: str, size: str) -> bool:
    """Whether this is one of the empty objects that stand for folders."""
    number, _, _ = size.partition(" ")
    return number == "0" and (key == "" or key.endswith("/"))
