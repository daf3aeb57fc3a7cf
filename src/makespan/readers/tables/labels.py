"""How a note or a question refers to columns, so that the user can give them as an option."""

from collections.abc import Sequence
from typing import TypeAlias

from makespan.model.errors import shown
from makespan.readers.table import Table
from makespan.readers.tables.columns import folded, folded_headings, heading_of
from makespan.readers.tables.spans import Span

# A column's index, a start and an end, or the heading of one of the table's details.
Labelled: TypeAlias = int | Span | str

_MOST_RIVALS = 6  # in a note


def option_value(table: Table, column: int) -> str | int:
    """What selects this column: its heading if that is unique, or else its position from 1."""
    position = column + 1
    heading = str(heading_of(table, column))
    key = folded(heading)
    is_repeated = folded_headings(table).count(key) > 1
    if not key or is_repeated or heading == str(position):
        return position
    return heading


def label(table: Table, source: Labelled) -> str:
    """The option's value as a message shows it: a heading in quotes, or a position without."""
    if isinstance(source, str):
        return shown(source)
    if isinstance(source, Span):
        end = option_value(table, source.end)
        start = option_value(table, source.start)
        return shown(f"{end}-{start}")
    return shown(option_value(table, source))


def listed(table: Table, rivals: Sequence[Labelled]) -> str:
    """The labels of the rivals of a column that was chosen."""
    text = " or ".join(label(table, rival) for rival in rivals[:_MOST_RIVALS])
    if len(rivals) > _MOST_RIVALS:
        text += " and others"
    return text
