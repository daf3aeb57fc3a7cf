"""A table in text: cells between commas, semicolons, tabs, bars or spaces, or a single column."""

from makespan.cells.moments import is_date
from makespan.cells.parsing import is_duration
from makespan.readers.options import Options
from makespan.readers.source import Source
from makespan.readers.syntax.delimited import DECLARATION, find_separator, read_delimited
from makespan.readers.syntax.layout import is_one_column
from makespan.readers.syntax.spaced import read_spaced, read_underlined
from makespan.readers.table import Table

_ONE_COLUMN = "\0"  # a separator that no text has
_SAMPLED_WORDS = 100  # of each line, so that a very wide file is quick to judge


def recognises(source: Source, options: Options) -> bool:
    """Any text is taken for a table if it is nothing else."""
    return True


def read(source: Source, options: Options) -> Table:
    """Finds what separates the cells, from the surest sign to the weakest, and reads them."""
    text = source.text
    if options.format == "tsv":
        return read_delimited(text, "\t", options)
    if DECLARATION.match(text):
        return read_delimited(text, ",", options)  # the declared separator overrides the comma
    if is_one_column(source.sample, options):
        return read_delimited(text, _ONE_COLUMN, options)
    underlined = read_underlined(text, source.sample, options)
    if underlined is not None:
        return underlined
    if separator := find_separator(source.head):
        return read_delimited(text, separator, options)
    lines_with_values = sum(map(_has_duration_or_date, source.sample))
    if 2 * lines_with_values >= len(source.sample):
        return read_spaced(text, options)
    return read_delimited(text, _ONE_COLUMN, options)


def _has_duration_or_date(line: str) -> bool:
    words = line.split(maxsplit=_SAMPLED_WORDS)
    return any(is_duration(word) or is_date(word) for word in words)
