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
_PREFIX = re.compile(r"\s*PRE .*/\s*")
_SUMMARY = re.compile(r"\s*Total (?:Objects|Size): .*")


def recognises(source: Source, options: Options) -> bool:
    first = next((line for line in source.sample if not _PREFIX.fullmatch(line)), None)
    if first is None:
        return True
    match = _OBJECT.fullmatch(first)
    if not match or match["key"] is None or options.counts_columns:
        return False
    # The size fills ten characters. A line without that padding may be from a log of times.
    return len(match["size"]) >= 10 or not is_duration(match["key"].rpartition(" ")[2])


def read(source: Source, options: Options) -> Table:
    objects, prefixes = [], 0
    for number, line in source.lines():
        if match := _OBJECT.fullmatch(line):
            key, size = match["key"] or "", match["size"].strip()
            is_folder_marker = size.split()[0] == "0" and key[-1:] in ("", "/")
            if not is_folder_marker:
                objects.append(Entry(key, size, number))
        elif _PREFIX.fullmatch(line):
            prefixes += 1
        elif not _SUMMARY.fullmatch(line):
            raise unexpected(number, line, "a line of `aws s3 ls`")
    if prefixes:
        options.notes.append(
            f"left out {counted(prefixes, 'folder')} with no size; `aws s3 ls --recursive` "
            "lists what is inside"
        )
    return report_table(objects, notation=Notation.BINARY)
