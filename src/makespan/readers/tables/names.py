"""Chooses the column of names, and says so where another could have been it."""

from typing import NamedTuple

from makespan.cells.moments import is_moment
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.candidates import Candidate
from makespan.readers.tables.labels import label, listed
from makespan.readers.tables.vocabulary import TIME_WORDS, DurationClaim, NameClaim, name_claim


class _NameRank(NamedTuple):
    """How good a column's kind is for names. An earlier field outweighs the later ones."""

    measures_nothing: bool
    claim: NameClaim
    is_text: bool


def choose_names(table: Table, free: list[Candidate], options: Options) -> int | None:
    """The best of the columns that are left, or None if none would make a name."""
    columns = [column for column in free if column.cells and not _holds_objects(table, column)]
    if not columns:
        return None
    best = max(columns, key=lambda column: (_rank(column), _distinct(column)))
    if not _has_name_heading(best):
        if _is_measure(best):
            return None
        if best.is_numeric and _repeats(best):
            return None

    rivals = [column.index for column in columns if _is_rival(column, best)]
    if rivals:
        options.notes.append(
            f"names are from column {label(table, best.index)}, not {listed(table, rivals)}; "
            f"to change that, use {options.hint('name_column')}"
        )
    return best.index


def _holds_objects(table: Table, column: Candidate) -> bool:
    """Whether the column holds nested JSON objects, whose fields have headings of their own."""
    if not column.cells[0].startswith(("{", "[")):
        return False
    headings = [*(table.headings or ()), *table.details]
    return any(heading.startswith(column.heading + ".") for heading in headings)


def _rank(column: Candidate) -> _NameRank:
    is_measure = _is_measure(column)
    claim = name_claim(column.heading)
    # "scene" or "command" makes a better name than a numeric "id".
    is_numeric_id = claim == NameClaim.IDENTIFIER and column.is_numeric
    if is_measure or is_numeric_id:
        claim = NameClaim.NONE
    return _NameRank(measures_nothing=not is_measure, claim=claim, is_text=not column.is_numeric)


def _is_measure(column: Candidate) -> bool:
    """Whether its numbers are amounts of something, and so name nothing."""
    if not column.is_numeric:
        return False
    if column.claim >= DurationClaim.WEAK or column.is_quantity:
        return True
    return bool(column.words & TIME_WORDS) and not is_moment(column.cells[0])


def _is_rival(column: Candidate, best: Candidate) -> bool:
    """Whether the column names each job uniquely, and is as good as `best` or less ambiguous."""
    has_more_gaps = len(column.cells) < len(best.cells)
    if column is best or _repeats(column) or has_more_gaps:
        return False
    if column.is_numeric and not _has_name_heading(column):
        return False
    if _rank(column) == _rank(best):
        return True
    return _repeats(best) and _has_name_heading(column)


def _has_name_heading(column: Candidate) -> bool:
    return name_claim(column.heading) != NameClaim.NONE


def _distinct(column: Candidate) -> int:
    return len(set(column.cells))


def _repeats(column: Candidate) -> bool:
    return _distinct(column) < len(column.cells)
