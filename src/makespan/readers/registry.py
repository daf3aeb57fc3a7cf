"""The formats that jobs can be read from, and which of them a file is in.

A format is a module in the `formats` folder that has the two functions of `Format`. It only turns
a file into a `Table` of text. Finding the durations in that table is the same for all formats.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from makespan.readers.options import Options
    from makespan.readers.source import Source
    from makespan.readers.table import Table

# Each name for --input-format, with its module. The first format that recognises a file reads it,
# so a tool's own format comes before the general one that it is a case of.
FORMATS = {
    "xlsx": "workbook",
    "go-test": "go_events",
    "jsonl": "json_lines",
    "jest": "jest",
    "playwright": "playwright",
    "rspec": "rspec",
    "json": "json_jobs",
    "junit": "junit_report",
    "pcmax": "pcmax",
    "frangioni": "frangioni",
    "bpplib": "bpplib",
    "ninja": "ninja",
    "ctest": "ctest",
    "pytest": "pytest_durations",
    "parallel-tests": "parallel_tests",
    "ls": "ls",
    "s3": "s3",
    "list": "plain_list",
    "du": "du",
    "wc": "du",
    "csv": "text_table",
    "tsv": "text_table",
}


class Format(Protocol):
    """What the module of a format provides."""

    def recognises(self, source: Source, options: Options) -> bool:
        """Whether the file is in this format. Every file is asked, so the answer must be quick."""

    def read(self, source: Source, options: Options) -> Table:
        """The jobs, one a row. The user may have named the format, so the file may not be in it."""


def read_table(source: Source, options: Options) -> Table:
    """Read in the format that the user names, or else in the first that recognises the file."""
    recognising = (name for name in FORMATS if _format(name).recognises(source, options))
    name = options.format or next(recognising)
    table = _format(name).read(source, options)
    table.format = name
    return table


def _format(name: str) -> Format:
    return cast("Format", import_module(f"makespan.readers.formats.{FORMATS[name]}"))
