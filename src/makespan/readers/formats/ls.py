"""The long listings of `ls -l` and `find -ls`. Each entry is a job, and its size is its duration.

A line has the mode, the links, the owners, the size, the date and the name. `find`, `ls -i` and
`ls -s` put numbers before the mode. Under `ls -R`, a line that ends in a colon names the folder.
"""

import posixpath
import re
from typing import NamedTuple

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import Entry, report_table, unexpected
from makespan.readers.table import Table

_MODE = (
    r"\s*(?P<numbers>(?:[0-9][\w.,]* +){0,2})"  # the inode and the blocks
    r"(?P<kind>[-bcdlpsD])[-rwxsStTlL]{9}[.+@*]?"  # as in drwxr-xr-x
    r" +[-0-9]+ "  # the links
)
_MONTH = r"[^\W\d][^\s\d]*+"  # in any language
_ISO_DATE = r"(?:[0-9]{4}-)?[0-9]{2}-[0-9]{2}(?: [0-9]{2}:[0-9]{2}(?::[0-9.]+(?: [+-][0-9]{4})?)?)?"
_DAY = (
    rf"{_MONTH} +[0-9]{{1,2}}"  # Jan 31
    rf"|[0-9]{{1,2}}\.? +{_MONTH}"  # 31. Jan
    r"|[0-9]{1,2}[月월]? +[0-9]{1,2}[日일]?"  # 1月 31日
)
_TIME_OR_YEAR = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2} [0-9]{4})?|[0-9]{4}"
_DATE = rf"{_ISO_DATE}|(?:{_DAY}) +(?:{_TIME_OR_YEAR})"
_OWNERS = r"(?:\S++ ++){0,8}?"  # their names may have spaces
_SIZE = r"[0-9][0-9.,]*[BkKMGTP]?"
_ENTRY = re.compile(rf"{_MODE} *{_OWNERS}(?P<size>{_SIZE}) +(?:{_DATE}) +(?P<name>.+)")
# "total 48" in any language, or what `hdfs dfs -ls` writes in its place.
_TOTAL = re.compile(rf"\s*(?:[^\W\d]+:? {_SIZE}|Found [0-9]+ items)\s*")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_CONTROLS = {b"b": b"\b", b"f": b"\f", b"n": b"\n", b"r": b"\r", b"t": b"\t"}


class _Listing(NamedTuple):
    entries: list[Entry]
    folder_lines: set[int | str]  # the places of the entries that are folders
    sections: set[str]  # the folders that `ls -R` went into


def recognises(source: Source, options: Options) -> bool:
    """Whether the first line that is neither a total nor a folder's name is an entry."""
    if options.is_positional:
        return False
    for line in source.sample:
        if not _TOTAL.fullmatch(line) and not line.endswith(":"):
            return bool(_ENTRY.fullmatch(line))
    return False


def read(source: Source, options: Options) -> Table:
    """Each entry, other than a folder whose contents are listed too."""
    entries, folder_lines, sections = _read_listing(source)
    parents = {posixpath.dirname(entry.name.rstrip("/")) for entry in entries}
    opened = sections | parents
    jobs = []
    closed_folders = 0
    for entry in entries:
        if entry.place not in folder_lines:
            jobs.append(entry)
        elif entry.name.rstrip("/") not in opened:
            jobs.append(entry)
            closed_folders += 1

    if left_out := len(entries) - len(jobs):
        options.notes.append(f"left out {counted(left_out, 'folder')} whose contents are listed")
    if closed_folders:
        options.notes.append(
            f"the size of {counted(closed_folders, 'folder')} leaves out what is inside; "
            "`du -s` has it"
        )
    return report_table(jobs, notation=Notation.BINARY)


def _read_listing(source: Source) -> _Listing:
    listing = _Listing(entries=[], folder_lines=set(), sections=set())
    section = ""
    has_total = False
    for number, line in source.lines():
        if match := _ENTRY.fullmatch(line):
            name = _name(match, has_total)
            if name in (".", "..", "./", "../"):
                continue
            is_device = match["kind"] in "bc"  # it has its numbers in place of a size
            size = "0" if is_device else match["size"]
            listing.entries.append(Entry(posixpath.join(section, name), size, number))
            if match["kind"] == "d":
                listing.folder_lines.add(number)
        elif line.rstrip().endswith(":"):
            section = line.rstrip().removesuffix(":")
            listing.sections.add(section)
        elif _TOTAL.fullmatch(line):
            has_total = True
        else:
            raise unexpected(number, line, "a line of `ls -l`")
    return listing


def _name(entry: re.Match[str], has_total: bool) -> str:
    name = entry["name"]
    if entry["kind"] == "l":
        name, _, _ = name.partition(" -> ")
    # `ls -lis` has the same two numbers as `find`, but it writes a total first.
    is_from_find = len(entry["numbers"].split()) == 2 and not has_total
    return _unescaped(name) if is_from_find else name


def _unescaped(name: str) -> str:
    r"""`find` puts a backslash before a space, and writes bytes outside ASCII in octal.

    >>> _unescaped(r"caf\303\251\ noir")
    'café noir'
    """
    raw = _ESCAPE.sub(_escaped_byte, name.encode(errors="replace"))
    return raw.decode(errors="backslashreplace")


def _escaped_byte(escape: re.Match[bytes]) -> bytes:
    code = escape[1]
    if len(code) == 3:
        return bytes([int(code, 8)])
    return _CONTROLS.get(code, code)
