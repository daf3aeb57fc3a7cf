"""Finds which of the formats a file is in, and reads it in that format."""

from importlib import import_module
from typing import Protocol

from makespan.readers.formats import FORMATS
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.table import Table


class Format(Protocol):
    """What the module of a format provides."""

    def recognises(self, source: Source, options: Options) -> bool:
        """Whether the file is in this format. Every file is asked, so the answer must be quick."""

    def read(self, source: Source, options: Options) -> Table:
        """The jobs, one a row. The user may have named the format, so the file may not be in it."""


def read_table(source: Source, options: Options) -> Table:
    """Read in the format that the user names, or else in the first that recognises the file."""
    name = options.format or _recognise(source, options)
    table = _module(name).read(source, options)
    table.format = name
    return table


def _recognise(source: Source, options: Options) -> str:
    """There is always an answer, since the last format takes any text."""
    return next(name for name in FORMATS if _module(name).recognises(source, options))


def _module(name: str) -> Format:
    """A format is imported when it is first asked, which shortens the start of the command."""
    return import_module(f"makespan.readers.formats.{FORMATS[name]}")
