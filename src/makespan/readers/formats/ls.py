"""The long listings of `ls -l` and `find -ls`. Each entry is a job, and its size is its duration.

A line has the mode, the links, the owners, the size, the date and the name. `find`, `ls -i` and
`ls -s` put numbers before the mode. Under `ls -R`, a line that ends in a colon names the folder.
"""

import posixpath
import re

from makespan.cells.notation import Notation
from makespan.cells.text import counted
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.reports import Entry, report_table, unexpected
from makespan.readers.table import Table

_MODE = (
    r"\s*(?P<numbers>(?:[0-9][\w.,]* +){0,2})(?P<kind>[-bcdlpsD])[-rwxsStTlL]{9}[.+@*]? +[-0-9]+ "
)
_MONTH = r"[^\W\d][^\s\d]*+"
_DATE = (
    r"(?:[0-9]{4}-)?[0-9]{2}-[0-9]{2}(?: [0-9]{2}:[0-9]{2}(?::[0-9.]+(?: [+-][0-9]{4})?)?)?"
    rf"|(?:{_MONTH} +[0-9]{{1,2}}|[0-9]{{1,2}}\.? +{_MONTH}"
    r"|[0-9]{1,2}[月월]? +[0-9]{1,2}[日일]?) +"
    r"(?:[0-9]{1,2}:[0-9]{2}(?::[0-9]{2} [0-9]{4})?|[0-9]{4})"
)
_ENTRY = re.compile(
    rf"{_MODE} *(?:\S++ ++){{0,8}}?(?P<size>[0-9][0-9.,]*[BkKMGTP]?) +(?:{_DATE}) +(?P<name>.+)"
)
_TOTAL = re.compile(r"\s*(?:[^\W\d]+:? [0-9][0-9.,]*[BkKMGTP]?|Found [0-9]+ items)\s*")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_CONTROLS = dict(zip(b"bfnrt", b"\b\f\n\r\t", strict=True))


def recognises(source: Source, options: Options) -> bool:
    lines = (line for line in source.sample if not _TOTAL.fullmatch(line) and line[-1:] != ":")
    return bool(_ENTRY.fullmatch(next(lines, ""))) and not options.counts_columns


def read(source: Source, options: Options) -> Table:
    entries: list[tuple[Entry, bool]] = []
    section, sections, has_total = "", set(), False
    for number, line in source.lines():
        if match := _ENTRY.fullmatch(line):
            name = match["name"].partition(" -> ")[0] if match["kind"] == "l" else match["name"]
            if len(match["numbers"].split()) == 2 and not has_total:  # from `find`
                name = _unescaped(name)
            size = "0" if match["kind"] in "bc" else match["size"]  # a device has numbers instead
            if name not in (".", "..", "./", "../"):
                entry = Entry(posixpath.join(section, name), size, number)
                entries.append((entry, match["kind"] == "d"))
        elif line.rstrip().endswith(":"):
            sections.add(section := line.rstrip()[:-1])
        elif _TOTAL.fullmatch(line):
            has_total = True
        else:
            raise unexpected(number, line, "a line of `ls -l`")

    opened = sections | {posixpath.dirname(entry.name.rstrip("/")) for entry, _ in entries}
    jobs = [pair for pair in entries if not (pair[1] and pair[0].name.rstrip("/") in opened)]
    if left_out := len(entries) - len(jobs):
        options.notes.append(f"left out {counted(left_out, 'folder')} whose contents are listed")
    if folders := sum(is_folder for _, is_folder in jobs):
        options.notes.append(
            f"the size of {counted(folders, 'folder')} leaves out what is inside; `du -s` has it"
        )
    return report_table((entry for entry, _ in jobs), notation=Notation.BINARY)


def _unescaped(name: str) -> str:
    r"""`find` puts a backslash before a space, and writes bytes outside ASCII in octal.

    >>> _unescaped(r"caf\303\251\ noir")
    'café noir'
    """

    def byte(escape: re.Match[bytes]) -> bytes:
        code = escape[1]
        return bytes([int(code, 8) if len(code) == 3 else _CONTROLS.get(code[0], code[0])])

    return _ESCAPE.sub(byte, name.encode(errors="replace")).decode(errors="backslashreplace")
