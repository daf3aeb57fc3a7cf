"""Chooses the column of names, and says so where another could have been it."""

from itertools import chain

from makespan.cells.moments import is_moment
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.candidates import Candidate
from makespan.readers.tables.labels import label, listed
from makespan.readers.tables.spans import Span
from makespan.readers.tables.vocabulary import TIME_WORDS, name_claim


def _holds_objects(table: Table, column: Candidate) -> bool:
    """Whether it is a nested JSON object, whose fields have headings of their own."""
    headings = chain(table.headings or (), table.details)
    return column.cells[0][0] in "{[" and any(h.startswith(column.heading + ".") for h in headings)


def choose_names(table: Table, free: list[Candidate], options: Options) -> int | None:
    """The best of the columns that are left, or None if none would make a name."""

    def is_measure(column: Candidate) -> bool:
        is_time = column.words & TIME_WORDS and not any(map(is_moment, column.cells[:1]))
        return column.is_numeric and (column.claim > 0 or bool(is_time) or column.is_quantity)

    def merit(column: Candidate) -> tuple[bool, int, bool, int]:
        claim = 0 if is_measure(column) else name_claim(column.heading)
        # "scene" or "command" makes a better name than a numeric "id".
        claim -= claim == 1 and column.is_numeric
        return not is_measure(column), claim, not column.is_numeric, len(set(column.cells))

    free = [column for column in free if column.cells and not _holds_objects(table, column)]
    best = max(free, key=merit, default=None)
    if best is None or (is_measure(best) and not name_claim(best.heading)):
        return None
    repeats = len(set(best.cells)) < len(best.cells)
    if best.is_numeric and repeats and not name_claim(best.heading):
        return None
    rivals: list[int | Span] = [
        column.index
        for column in free
        if column is not best
        and (not column.is_numeric or name_claim(column.heading))
        and len(set(column.cells)) == len(column.cells) >= len(best.cells)
        and (merit(column)[:3] == merit(best)[:3] or (repeats and name_claim(column.heading)))
    ]
    if rivals:
        options.notes.append(
            f"names are from column {label(table, best.index)}, not {listed(table, rivals)}; "
            f"to change that, use {options.hint('name_column')}"
        )
    return best.index
