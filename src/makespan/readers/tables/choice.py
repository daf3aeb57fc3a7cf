"""Chooses the columns of durations and of names.

The rule: whatever was chosen among alternatives is said, and real doubt is asked about. A column
wins by its heading. One with an unknown heading wins only where nothing else could, and never if it
looks like an identifier, a counter or a timestamp.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import repeat
from typing import NamedTuple

from makespan.cells.parsing import exact_value, is_duration
from makespan.model.errors import InputError
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE, Table
from makespan.readers.tables.candidates import Candidate
from makespan.readers.tables.columns import PLAN_HEADINGS, TIMING_HEADINGS, find_column, folded
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.labels import label, listed
from makespan.readers.tables.names import choose_names
from makespan.readers.tables.spans import Span, add_difference, find_spans, unmarked_span
from makespan.readers.tables.vocabulary import SUMMED, duration_claim, name_claim

_VAGUE_COUNTS = ("n", "num", "number", "amount", "units", "instances", "runs", "reps", "frequency")
_LISTED = 30  # the most columns that a question lists


class Choice(NamedTuple):
    """The columns to read. `remark` names the rivals of the durations' column, if it had any."""

    name: int | None
    duration: int
    remark: str | None = None


def choose_columns(table: Table, options: Options) -> Choice:
    """If the durations are an end less a start, the table gains a column for them."""
    if table.is_json_plan and table.roles:
        return Choice(*table.roles)
    name = None if options.name_column is None else find_column(table, options.name_column)
    source = None if options.duration_column is None else _asked_for(table, options.duration_column)
    if table.roles and source in (None, table.roles[1]):
        return Choice(table.roles[0] if name is None else name, table.roles[1])
    others: list[str | int] = [*options.other_columns]
    if table.is_plan:
        others += PLAN_HEADINGS
        others += (h for h in table.headings or () if folded(h) in TIMING_HEADINGS)
    elif options.count_column is not None:
        others.append(options.count_column)
    # Jobs may be grouped by their names, which then stay their names.
    taken = {name, *(find_column(table, other) for other in others if folded(other) != "name")}
    free = [Candidate(table, index) for index in range(len(table.columns)) if index not in taken]
    spans = [] if table.is_plan else find_spans(table, [c.index for c in free])
    is_ours = source is None and not table.is_plan
    if source is None and table.is_plan and not len(table) and free:
        source = (_best_by_heading(free) or free)[-1].index  # without jobs, any column will do
    ruled = [Candidate(table, find_column(table, other)) for other in options.other_columns]
    ruled = [column for column in ruled if column.claim > 0 and column.is_numeric]
    if source is None:
        has_other = spans or any(column.numbers or column.claim > 0 for column in free)
        if is_ours and ruled and not has_other:
            raise InputError(
                f"column {table.label(ruled[0].index)} holds a rule, and no other has durations; "
                f"to use it as both, also name it with {options.hint('duration_column')}"
            )
        source = _duration_source(table, free, spans, options)
    used = source if isinstance(source, Span) else (source,)
    free = [column for column in free if column.index not in used]
    if name is None:
        name = choose_names(table, free, options)
    free = [column for column in free if column.index != name]

    # A rule's column is passed over, which must be said if it had the better heading.
    is_weak = not isinstance(source, Span) and Candidate(table, source).claim < 2
    rivals = [*free, *ruled] if is_weak else free
    remark = _remark(table, source, rivals, spans, options) if is_ours else None
    if not table.is_plan and options.count_column is None:
        _note_quantity(table, free, options)
    duration = add_difference(table, source, options) if isinstance(source, Span) else source
    return Choice(name, duration, remark)


def _asked_for(table: Table, wanted: str | int) -> int | Span:
    """A column, or two with a minus sign between them."""
    try:
        return find_column(table, wanted)
    except InputError:
        text = str(wanted)
        for sign in (at for at, character in enumerate(text) if character == "-"):
            with suppress(InputError):
                parts = text[sign + 1 :].strip(), text[:sign].strip()
                if all(parts):
                    return Span(*(find_column(table, part) for part in parts))
        raise


def _duration_source(
    table: Table, free: list[Candidate], spans: list[Span], options: Options
) -> int | Span:
    in_spans = {index for span in spans for index in span}
    columns = [column for column in free if column.claim >= 0 and column.index not in in_spans]
    best = _best_by_heading(columns)
    if spans and (not best or best[0].claim < 2 or not best[0].numbers):
        # Only a column that may hold the same durations, or other work, can rival a start and end.
        rivals = [c for c in columns if c.is_numeric and not (c.is_secondary or c.is_code)]
        same = [c for c in rivals if len(spans) == 1 and _is_difference(table, c.index, spans[0])]
        if same:
            return same[0].index
        if len(spans) == 1 and not rivals:
            return spans[0]
        raise _doubt(table, [*spans, *(column.index for column in rivals)], options)
    if table.is_plan:  # its starts and ends show which column it was made from
        plan = Span(find_column(table, "start"), find_column(table, "end"))
        ranked = [*best, *(column for column in free if column.is_numeric)]
        best = [c for c in ranked if _is_difference(table, c.index, plan)][:1] or best
        if len(best) == 1:
            return best[0].index
    if len(best) > 1:
        raise _doubt(table, [column.index for column in best], options)
    numeric = [column for column in free if column.is_numeric]
    span = unmarked_span(table, [column.index for column in free])
    if best and best[0].claim > 0:
        return best[0].index
    if (
        best
        and best[0].index not in (span or ())
        and not _is_suspect(best[0], free, len(numeric) > 1)
    ):
        return best[0].index
    if not numeric and not span and columns:
        return columns[-1].index  # its first cell makes the clearest error
    known = ", ".join(map(table.label, range(min(len(table.columns), _LISTED))))
    message = f"none of the columns ({known}) looks like durations"
    usable: list[int | Span] = [span] if span else []
    usable += (
        c.index
        for c in numeric
        if c.numbers == len(table.columns[0][:SAMPLE]) and not c.holds_dates
    )
    if usable:
        labels = " or ".join(label(table, source) for source in usable[:_LISTED])
        message += f"; to read {labels} anyway, name it with {options.hint('duration_column')}"
    raise InputError(message)


def _best_by_heading(columns: list[Candidate]) -> list[Candidate]:
    """The columns with the best claim. More than one is a doubt."""
    numeric = [column for column in columns if column.is_numeric]
    unknown = [column for column in numeric if column.claim == 0 and not column.is_code]
    weak = [column for column in numeric if column.claim == 1]
    # "count" may be the work, or else count the jobs whose work another column holds.
    if all(c.is_quantity for c in weak) and not all(c.is_secondary for c in unknown):
        weak = [column for column in numeric if column in weak or column in unknown]
    # A heading outweighs the contents: bad cells under "duration" must not let another column in.
    best = (
        [column for column in columns if column.claim >= 2 and column.numbers]
        or [column for column in columns if column.claim == 3]
        or weak
        or unknown
        or numeric
    )
    if sum(column.claim == 3 for column in best) == 1:
        return [column for column in best if "duration" in column.words] or best
    return best


def _is_suspect(column: Candidate, free: list[Candidate], has_rivals: bool) -> bool:
    """Whether a column that is merely left over looks like a row number or an identifier."""
    if len(free) == 1:
        return False
    is_first = column is free[0]
    if column.is_code:
        return has_rivals or is_first or bool(column.heading)
    if column.is_serial:
        return has_rivals or is_first or (bool(column.heading) and len(column.cells[0]) > 3)
    return False


def _is_difference(table: Table, column: int, span: Span) -> bool:
    samples = [[*map(exact_value, table.columns[index][:SAMPLE])] for index in (column, *span)]
    if table.is_plan and None in samples[0]:  # sizes, such as 1.5G
        with suppress(InputError):
            head = replace(table, columns=[cells[:SAMPLE] for cells in table.columns])
            sizes = read_durations(head, column, Options()).values.tolist()
            samples[0] = [Decimal(str(size)) for size in sizes]
    speeds: Iterable[Decimal | None] = repeat(None)
    if table.is_plan and TIMING_HEADINGS[0] in map(folded, table.headings or ()):
        speeds = map(exact_value, table.columns[find_column(table, TIMING_HEADINGS[0])])
    return all(
        not (duration is None or start is None or end is None)
        and abs(end - start - duration / (speed or 1)) <= end / 10**9
        for duration, start, end, speed in zip(*samples, speeds, strict=False)
    )


def _doubt(table: Table, sources: list[int | Span], options: Options) -> InputError:
    labels = " and ".join(label(table, source) for source in sources[:_LISTED])
    hint = options.hint("duration_column")
    return InputError(f"columns {labels} could each be the duration; choose one with {hint}")


def _remark(
    table: Table, source: int | Span, free: list[Candidate], spans: list[Span], options: Options
) -> str | None:
    """Note the choice of durations if there was one, and return it in a sentence for the plan."""
    spans = [span for span in spans if span != source and source not in span]
    in_spans = {index for span in spans for index in span}
    is_sure = isinstance(source, Span) or Candidate(table, source).claim >= 2
    rivals: list[int | Span | str] = [
        column.index
        for column in free
        if column.is_numeric
        and not (column.index in in_spans or column.holds_dates)
        and not (is_sure and column.claim < 0 and (name_claim(column.heading) or column.is_code))
    ]
    rivals += spans
    rivals += (
        h
        for h, cells in table.details.items()
        if duration_claim(h) > 0 and any(map(is_duration, cells[:1]))
    )
    if isinstance(source, Span):
        remark = f"durations are {table.label(source.end)} minus {table.label(source.start)}"
    elif rivals or table.label(source).endswith(f"{SUMMED}'"):
        remark = f"durations are from column {label(table, source)}"
    else:
        return None
    if not rivals:
        options.notes.append(remark)
        return remark
    remark += f", not {listed(table, rivals)}"
    options.notes.append(f"{remark}; to change that, use {options.hint('duration_column')}")
    return remark


def _note_quantity(table: Table, free: list[Candidate], options: Options) -> None:
    for column in free:
        is_counts = all(map(str.isdigit, column.cells)) and set(column.cells) - {"1"}
        if (
            is_counts
            and column.claim < 2
            and (column.is_quantity or folded(column.heading) in _VAGUE_COUNTS)
        ):
            heading = column.heading if label(table, column.index)[0] in "'\"" else column.index + 1
            options.notes.append(
                f"took each row for one job; if {table.label(column.index)} says how many there "
                f"are, use {options.hint('count_column', heading)}"
            )
            return
