"""Finds the columns of names and durations, by their headings and their contents."""

import re

from makespan.formats.readers.cells import exact_value, is_duration
from makespan.formats.readers.options import Options
from makespan.formats.readers.table import SAMPLE, Table
from makespan.formats.readers.vocabulary import duration_claim, name_claim, words
from makespan.model.errors import InputError, shown

PLAN_HEADINGS = ["machine", "start", "end"]


def folded(heading: object) -> str:
    return " ".join(str(heading).casefold().split())


def find_column(table: Table, wanted: str | int) -> int:
    """The column with this heading, or else at this position from 1."""
    headings = table.headings or []
    for same in (str, folded) if isinstance(wanted, str) else ():
        matches = [column for column, text in enumerate(headings) if same(text) == same(wanted)]
        if len(matches) > 1:
            positions = " and ".join(str(column + 1) for column in matches)
            raise InputError(f"columns {positions} are both {shown(wanted)}; give the position")
        if matches:
            return matches[0]
    if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= len(table.columns):
        return int(wanted) - 1
    known = ", ".join(map(table.label, range(min(len(table.columns), 30))))
    raise InputError(f"there is no column {shown(wanted)}; the columns are {known}")


def choose_columns(table: Table, options: Options) -> tuple[int | None, int]:
    """The column of names, if there is one, and the column of durations."""
    if table.saved and table.roles:
        return table.roles
    name, duration = (
        None if wanted is None else find_column(table, wanted)
        for wanted in (options.name_column, options.duration_column)
    )
    if table.roles and duration in (None, table.roles[1]):
        return table.roles[0] if name is None else name, table.roles[1]
    others = [*options.other_columns, *(() if table.saved is None else PLAN_HEADINGS)]
    # Jobs may be grouped by their names, which then stay their names.
    taken = {name, duration, *(find_column(table, o) for o in others if folded(o) != "name")}
    free = [_Column(table, column) for column in range(len(table.columns)) if column not in taken]
    if duration is None:
        duration = _duration_column(table, free, options)
    if name is None:
        name = _name_column([column for column in free if column.index != duration])
    return name, duration


class _Column:
    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.heading = table.headings[index] if table.headings else ""
        self.claim = duration_claim(self.heading)
        self.cells = [cell for cell in map(str.strip, table.columns[index][:SAMPLE]) if cell]
        self.numbers = sum(map(is_duration, self.cells))
        self.is_numeric = 2 * self.numbers >= len(self.cells) > 0
        # Codes such as 0042, and the unnamed index that a data frame writes.
        self.is_label = any(re.fullmatch(r"0\d+", cell) for cell in self.cells) or (
            bool(table.headings) and index == 0 and words(self.heading) <= {"unnamed"}
        )


def _duration_column(table: Table, free: list[_Column], options: Options) -> int:
    numeric = [column for column in free if column.is_numeric and column.claim >= 0]
    # A heading outweighs the contents: bad cells under "duration" must not let another column in.
    candidates = (
        [column for column in free if column.claim >= 2 and column.numbers]
        or [column for column in free if column.claim == 3]
        or [column for column in numeric if column.claim == 1]
        or [column for column in numeric if not column.is_label]
        or numeric
        or [column for column in free if column.claim >= 0][-1:]
    )
    if sum(column.claim == 3 for column in candidates) == 1:
        candidates = [c for c in candidates if "duration" in words(c.heading)] or candidates
    if len(candidates) > 1 and table.saved is not None:
        fitting = [column for column in candidates if _is_end_minus_start(table, column.index)]
        candidates = fitting[:1] or candidates
    if len(candidates) == 1:
        return candidates[0].index
    hint = options.hint("duration_column")
    if not candidates:
        known = ", ".join(map(table.label, range(min(len(table.columns), 30))))
        raise InputError(f"none of the columns ({known}) looks like durations; name it with {hint}")
    labels = [table.label(column.index) for column in candidates[:30]]
    if len(set(labels)) < len(labels):
        labels = [str(column.index + 1) for column in candidates[:30]]
    raise InputError(
        f"columns {' and '.join(labels)} could each be the duration; choose one with {hint}"
    )


def _is_end_minus_start(table: Table, column: int) -> bool:
    indices = column, find_column(table, "start"), find_column(table, "end")
    samples = (map(exact_value, table.columns[index][:SAMPLE]) for index in indices)
    return all(
        not (duration is None or start is None or end is None)
        and abs(end - start - duration) <= end / 10**9
        for duration, start, end in zip(*samples, strict=True)
    )


def _name_column(free: list[_Column]) -> int | None:
    def merit(column: _Column) -> tuple[bool, int, bool, int]:
        is_measure = column.is_numeric and column.claim > 0
        claim = 0 if is_measure else name_claim(column.heading)
        # "scene" or "command" makes a better name than a numeric "id".
        claim -= claim == 1 and column.is_numeric
        return not is_measure, claim, not column.is_numeric, len(set(column.cells))

    best = max((column for column in free if column.cells), key=merit, default=None)
    if best is None or (best.is_numeric and not name_claim(best.heading) and best.claim > 0):
        return None
    is_ordinal = best.is_numeric and len(set(best.cells)) < len(best.cells)
    return None if is_ordinal and not name_claim(best.heading) else best.index
