"""How a note or a question refers to columns, so that the user can give them as an option."""

from collections.abc import Sequence

from makespan.model.errors import shown
from makespan.readers.table import Table
from makespan.readers.tables.columns import folded
from makespan.readers.tables.spans import Span

_RIVALS = 6  # the most columns that a note lists


def label(table: Table, source: int | Span | str) -> str:
    """What to give as the option to get this column: its heading if that is unique."""

    def key(index: int) -> str:
        headings = list(map(folded, table.headings or []))
        is_unique = headings and headings[index] and headings.count(headings[index]) == 1
        return str((table.headings or [])[index]) if is_unique else str(index + 1)

    if isinstance(source, str):  # one of the details
        return shown(source)
    if isinstance(source, Span):
        return shown(f"{key(source.end)}-{key(source.start)}")
    return text if (text := key(source)) == str(source + 1) else shown(text)


def listed(table: Table, sources: Sequence[int | Span | str]) -> str:
    """The labels of the rivals of a column that was chosen."""
    labels = [label(table, source) for source in sources[:_RIVALS]]
    return " or ".join(labels) + (" and others" if len(sources) > _RIVALS else "")
