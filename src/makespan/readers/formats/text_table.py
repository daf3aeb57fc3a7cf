"""A table in text: cells between commas, semicolons, tabs, bars or spaces, or a single column."""

from makespan.cells.moments import is_date
from makespan.cells.parsing import is_duration
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.delimited import DECLARATION, find_separator, read_delimited
from makespan.readers.syntax.layout import is_one_column
from makespan.readers.syntax.spaced import read_ruled, read_spaced
from makespan.readers.table import Table

_ONE_COLUMN = "\0"  # a separator that no text has


def recognises(source: Source, options: Options) -> bool:
    """Any text is taken for a table if it is nothing else."""
    return True


def read(source: Source, options: Options) -> Table:
    text, lines = source.text, source.sample
    if options.format == "tsv":
        return read_delimited(text, "\t", options)
    if DECLARATION.match(text):
        return read_delimited(text, ",", options)
    if is_one_column(lines, options):
        return read_delimited(text, _ONE_COLUMN, options)
    if (ruled := read_ruled(text, lines, options)) is not None:
        return ruled
    if separator := find_separator(source.head):
        return read_delimited(text, separator, options)
    if 2 * sum(
        any(is_duration(word) or is_date(word) for word in line.split(None, 100)) for line in lines
    ) >= len(lines):
        return read_spaced(text, options)
    return read_delimited(text, _ONE_COLUMN, options)
