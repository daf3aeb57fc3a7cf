"""Chooses the columns of durations and of names, where neither the format nor the user has.

Whatever was chosen among alternatives is said in a note, and real doubt is asked about.
"""

from contextlib import suppress
from typing import NamedTuple

from makespan.cells.parsing import is_duration
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.candidates import Candidate
from makespan.readers.tables.columns import (
    PLAN_HEADINGS,
    TIMING_HEADINGS,
    find_column,
    folded,
)
from makespan.readers.tables.differences import add_difference
from makespan.readers.tables.duration_column import find_durations
from makespan.readers.tables.labels import Labelled, label, listed, option_value
from makespan.readers.tables.names import choose_names
from makespan.readers.tables.spans import Span, find_spans
from makespan.readers.tables.vocabulary import SUMMED, DurationClaim, duration_claim, name_claim

_VAGUE_COUNTS = ("n", "num", "number", "amount", "units", "instances", "runs", "reps", "frequency")


class Choice(NamedTuple):
    """The columns to read. `remark` names the rivals of the durations' column, if it had any."""

    name: int | None
    duration: int
    remark: str | None = None


def choose_columns(table: Table, options: Options) -> Choice:
    """The columns of names and of durations.

    If the durations are an end less a start, the table gains a column for them.
    """
    if table.is_json_plan and table.roles:
        return Choice(*table.roles)
    name = None
    if options.name_column is not None:
        name = find_column(table, options.name_column)
    durations = None
    if options.duration_column is not None:
        durations = _find_column_or_span(table, options.duration_column)

    if table.roles:
        own_name, own_durations = table.roles
        if durations in (None, own_durations):
            return Choice(own_name if name is None else name, own_durations)
    return _choose_the_rest(table, name, durations, options)


def _find_column_or_span(table: Table, wanted: str | int) -> int | Span:
    """A column, or two as "end-start". A heading may have hyphens of its own, so each is tried."""
    try:
        return find_column(table, wanted)
    except InputError:
        parts = str(wanted).split("-")
        for cut in range(1, len(parts)):
            end = "-".join(parts[:cut]).strip()
            start = "-".join(parts[cut:]).strip()
            if start and end:
                with suppress(InputError):
                    return Span(find_column(table, start), find_column(table, end))
        raise


def _choose_the_rest(
    table: Table, name: int | None, durations: int | Span | None, options: Options
) -> Choice:
    """`name` and `durations` are what the user has named."""
    free = _free_columns(table, name, options)
    spans = []
    if not table.is_plan:  # a plan's starts and ends are its own
        spans = find_spans(table, [column.index for column in free])
    rule_columns = _rule_columns_like_durations(table, options)
    is_guessed = durations is None and not table.is_plan
    if durations is None:
        if is_guessed and rule_columns and not spans:
            _require_other_durations(table, free, rule_columns[0], options)
        durations = find_durations(table, free, spans, options)

    used = durations if isinstance(durations, Span) else [durations]
    free = [column for column in free if column.index not in used]
    if name is None:
        name = choose_names(table, free, options)
    free = [column for column in free if column.index != name]

    remark = None
    if is_guessed:
        rivals = _rivals(table, durations, free, rule_columns, spans)
        remark = _note_choice(table, durations, rivals, options)
    if not table.is_plan and options.count_column is None:
        _note_quantity(table, free, options)
    if isinstance(durations, Span):
        durations = add_difference(table, durations, options)
    return Choice(name, durations, remark)


def _free_columns(table: Table, name: int | None, options: Options) -> list[Candidate]:
    """The columns that have no other use."""
    others: list[str | int] = list(options.other_columns)
    if table.is_plan:
        others += PLAN_HEADINGS
        headings = table.headings or []
        others += [heading for heading in headings if folded(heading) in TIMING_HEADINGS]
    elif options.count_column is not None:
        others.append(options.count_column)
    taken = {name}
    for other in others:
        if folded(other) != "name":  # jobs may be grouped by their names, which stay their names
            taken.add(find_column(table, other))
    indices = range(len(table.columns))
    return [Candidate(table, index) for index in indices if index not in taken]


def _rule_columns_like_durations(table: Table, options: Options) -> list[Candidate]:
    """The columns that hold rules, and could otherwise have been taken for the durations."""
    found = []
    for other in options.other_columns:
        column = Candidate(table, find_column(table, other))
        if column.claim >= DurationClaim.WEAK and column.is_numeric:
            found.append(column)
    return found


def _require_other_durations(
    table: Table, free: list[Candidate], rule_column: Candidate, options: Options
) -> None:
    if any(column.duration_count or column.claim >= DurationClaim.WEAK for column in free):
        return
    raise InputError(
        f"column {table.label(rule_column.index)} holds a rule, and no other has durations; "
        f"to use it as both, also name it with {options.hint('duration_column')}"
    )


def _rivals(
    table: Table,
    chosen: int | Span,
    free: list[Candidate],
    rule_columns: list[Candidate],
    spans: list[Span],
) -> list[Labelled]:
    """What else the user may have meant for the durations."""
    other_spans = [span for span in spans if span != chosen and chosen not in span]
    in_spans = {index for span in other_spans for index in span}
    is_sure = isinstance(chosen, Span) or Candidate(table, chosen).claim >= DurationClaim.AMOUNT
    if is_sure:
        columns = [column for column in free if not _is_identifier(column)]
    else:  # a rule's column was passed over, which must be said if it has the better heading
        columns = free + rule_columns

    rivals: list[Labelled] = []
    for column in columns:
        if column.is_numeric and not column.holds_dates and column.index not in in_spans:
            rivals.append(column.index)
    rivals += other_spans
    for heading, cells in table.details.items():
        if duration_claim(heading) >= DurationClaim.WEAK and cells and is_duration(cells[0]):
            rivals.append(heading)
    return rivals


def _is_identifier(column: Candidate) -> bool:
    if column.claim != DurationClaim.NEVER:
        return False
    return column.is_code or bool(name_claim(column.heading))


def _note_choice(
    table: Table, chosen: int | Span, rivals: list[Labelled], options: Options
) -> str | None:
    """Note the choice of durations unless it is obvious. Returns a sentence for the plan."""
    if isinstance(chosen, Span):
        remark = f"durations are {table.label(chosen.end)} minus {table.label(chosen.start)}"
    elif rivals or table.label(chosen).endswith(f"{SUMMED}'"):
        remark = f"durations are from column {label(table, chosen)}"
    else:
        return None
    if rivals:
        remark += f", not {listed(table, rivals)}"
        options.notes.append(f"{remark}; to change that, use {options.hint('duration_column')}")
    else:
        options.notes.append(remark)
    return remark


def _note_quantity(table: Table, free: list[Candidate], options: Options) -> None:
    column = next(filter(_could_count_jobs, free), None)
    if column is not None:
        hint = options.hint("count_column", option_value(table, column.index))
        options.notes.append(
            f"took each row for one job; if {table.label(column.index)} says how many there "
            f"are, use {hint}"
        )


def _could_count_jobs(column: Candidate) -> bool:
    if column.claim >= DurationClaim.AMOUNT or not all(map(str.isdigit, column.cells)):
        return False
    if all(cell == "1" for cell in column.cells):  # it would make no difference
        return False
    return column.is_quantity or folded(column.heading) in _VAGUE_COUNTS
