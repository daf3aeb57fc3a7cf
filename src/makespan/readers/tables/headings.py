"""Finds the row of headings among the first rows of a sheet, if it has one.

That row and all above it are dropped. A job must never be lost so, and therefore a row counts as
headings only on evidence: familiar words, or text that stands over numbers and is unlike the jobs.
"""

import re
from itertools import compress
from typing import NamedTuple, TypeAlias

from makespan.cells.moments import is_moment
from makespan.cells.parsing import is_duration
from makespan.readers.options import Options
from makespan.readers.table import Table
from makespan.readers.tables.columns import PLAN_HEADINGS, folded
from makespan.readers.tables.spans import has_span_headings
from makespan.readers.tables.vocabulary import DurationClaim, duration_claim, name_claim

Rows: TypeAlias = dict[int, list[str]]  # the stripped cells of the rows that are not blank

_MOST_TITLE_ROWS = 20
_MOST_HEADING_WORDS = 4  # more make a sentence, and so a title
_SHORTEST_COMMON_START = 3  # characters that names share by design, and not by chance
_UNDERLINE = re.compile(r"[-=:+ ]*---[-=:+ ]*")  # as in Markdown and `sacct`
_ENDS_IN_DIGIT = re.compile(r"\d$")
_FILE_NAME = re.compile(r"[./]\w")
# What people and programs write where a duration should be.
_BAD_VALUE = re.compile(
    r"(about|approx\.?|around|ca\.?|[-+.,~<>$€£])? ?\d.*"  # ~5, 3-4
    r"|#[A-Z/].*"  # #N/A
    r"|\W*"  # nothing, - or ?
    r"|[-+]?(nan?|n/a|inf(inity)?|null|none|true|false|tb[acd]|unknown)",
    re.IGNORECASE,
)


class _HeadingEvidence(NamedTuple):
    """What speaks for a row as the headings. An earlier field outweighs the later ones."""

    covers_numbers: bool  # it has a cell over a column of numbers
    names_durations: bool
    names_jobs: bool
    filled_cells: int
    adjoins_next_row: bool


def is_underline(cells: list[str]) -> bool:
    """Whether a row is only the dashes under the headings."""
    return bool(_UNDERLINE.fullmatch("".join(cells)))


def find_headings(table: Table, rows: Rows, options: Options) -> int | None:
    """The row of headings, or None. `rows` has the first rows of the table, and at least one."""
    if options.header is False:
        return None
    first = min(rows)
    top = _above_the_jobs(rows)
    if named := _named_headings(options):
        for row in top or [first]:
            if named.issubset(map(folded, rows[row])):
                return row
    last_cells = rows[first][-len(PLAN_HEADINGS) :]
    if len(rows) == 1 and last_cells == PLAN_HEADINGS:  # a plan without jobs
        return first
    if not top:
        return first if options.header else None

    jobs = [cells for row, cells in rows.items() if row > top[-1]]
    for row in top:  # dates are no durations, so the jobs of a log may all be in `top`
        may_head_log = not jobs or has_span_headings(rows[row])
        if may_head_log and _has_dates_below(row, rows):
            return row

    evidence = {row: _evidence(row, rows, jobs) for row in top}
    best = max(top, key=lambda row: evidence[row])
    if options.header:
        return best
    if _could_be_a_job(rows[best], evidence[best], jobs):
        return None
    if not evidence[best].names_durations and not evidence[best].names_jobs:
        is_sure = any(map(_names_durations, _over_numbers(rows[best], jobs)))
        if not is_sure:
            options.notes.append(f"took {table.place(best)} for headings, as it has no duration")
    return best


def _named_headings(options: Options) -> set[str]:
    """The headings that the user has named, rather than given by position."""
    named = set()
    for wanted in (options.name_column, options.duration_column, *options.other_columns):
        if isinstance(wanted, str) and not wanted.isdigit():
            named.add(folded(wanted))
    return named


def _above_the_jobs(rows: Rows) -> list[int]:
    """The rows before the first one with a duration.

    But a title may hold a number too. Where clear headings come after such rows, and those stand
    apart or look like remarks, the answer is just that row of headings.
    """
    top: list[int] = []
    with_numbers: list[int] = []
    last = max(rows)
    for row in list(rows)[:_MOST_TITLE_ROWS]:
        cells = rows[row]
        if any(map(is_duration, cells)):
            with_numbers.append(row)
            continue
        if not with_numbers:
            top.append(row)
            continue
        if row == last or not _has_duration_heading(cells):
            continue
        if any(_is_as_good(rows[earlier], cells) for earlier in top):
            continue
        width = _filled(cells)
        follows_blank_row = row - 1 not in rows
        if follows_blank_row or all(_is_remark(rows[above], width) for above in with_numbers):
            return [row] if width > 1 else top
    return top


def _is_as_good(earlier: list[str], later: list[str]) -> bool:
    """Whether an earlier row has familiar headings too, and one wherever the later row has."""
    return _has_duration_heading(earlier) and all(compress(earlier, later))


def _is_remark(cells: list[str], width: int) -> bool:
    """Whether a row is narrower than the table, or is like "Budget:,40" or a comment."""
    if _filled(cells) < width:
        return True
    return cells[0].endswith(":") or cells[0].startswith("#")


def _has_dates_below(header: int, rows: Rows) -> bool:
    """Whether the next row has two points in time under cells of this one, which has none."""
    headings = rows[header]
    if any(map(is_moment, headings)):
        return False
    for row, cells in rows.items():
        if row > header and not is_underline(cells):
            under_headings = compress(cells, headings)
            return sum(map(is_moment, under_headings)) >= 2
    return False


def _evidence(row: int, rows: Rows, jobs: list[list[str]]) -> _HeadingEvidence:
    cells = rows[row]
    return _HeadingEvidence(
        covers_numbers=any(_over_numbers(cells, jobs)),
        names_durations=_has_duration_heading(cells),
        names_jobs=_has_name_heading(cells),
        filled_cells=_filled(cells),
        adjoins_next_row=row + 1 in rows,
    )


def _could_be_a_job(cells: list[str], evidence: _HeadingEvidence, jobs: list[list[str]]) -> bool:
    """Whether a row without a duration may be a job whose duration is faulty or missing."""
    over_numbers = _over_numbers(cells, jobs)
    if jobs and all(map(_BAD_VALUE.fullmatch, over_numbers)):  # empty cells are such too
        return not (evidence.names_durations and evidence.names_jobs)
    is_familiar = evidence.names_durations or evidence.names_jobs
    if not is_familiar and _are_bad_values(_over_only_numbers(cells, jobs)):
        return True
    if any(map(_names_durations, over_numbers)):
        return False
    return not jobs or evidence.filled_cells == 1 or _is_named_like(cells, jobs)


def _over_numbers(cells: list[str], jobs: list[list[str]]) -> list[str]:
    """The cells of a row that stand over any duration. Without jobs, they all may."""
    if not jobs:
        return cells
    has_numbers = [any(map(is_duration, column)) for column in _columns(jobs)]
    return list(compress(cells, has_numbers))


def _over_only_numbers(cells: list[str], jobs: list[list[str]]) -> list[str]:
    """The cells of a row that stand over nothing but durations."""
    is_all_numbers = [all(map(is_duration, column)) for column in _columns(jobs)]
    return list(compress(cells, is_all_numbers))


def _are_bad_values(cells: list[str]) -> bool:
    return bool(cells) and all(map(_BAD_VALUE.fullmatch, cells))


def _names_durations(cell: str) -> bool:
    return duration_claim(cell) >= DurationClaim.WEAK


def _could_be_heading(cell: str) -> bool:
    """A sentence cannot, nor a numbered name such as "test 1"."""
    return len(cell.split()) <= _MOST_HEADING_WORDS and not _ENDS_IN_DIGIT.search(cell)


def _has_duration_heading(cells: list[str]) -> bool:
    return any(_could_be_heading(cell) and _names_durations(cell) for cell in cells)


def _has_name_heading(cells: list[str]) -> bool:
    if len(cells) == 1:  # a single column holds the durations
        return False
    for cell in filter(_could_be_heading, cells):
        if name_claim(cell) and not _FILE_NAME.search(cell):
            return True
    return False


def _is_named_like(cells: list[str], jobs: list[list[str]]) -> bool:
    """Whether a row has a name of the one pattern that the jobs' names have, as in shot-01."""
    for cell, names in zip(cells, _columns(jobs), strict=True):
        if not cell or is_duration(names[0]):
            continue
        if set(map(_pattern, names)) == {_pattern(cell)}:
            return True
        start = _common_start(names)
        if len(start) >= _SHORTEST_COMMON_START and cell.startswith(start) and cell != start:
            return True
    return False


def _common_start(names: tuple[str, ...]) -> str:
    start = ""
    for letters in zip(*names, strict=False):
        if len(set(letters)) > 1:
            break
        start += letters[0]
    return start


def _pattern(name: str) -> str:
    """A key that names share if they differ only in their numbers, or are single characters."""
    if len(name) == 1:
        return "a"
    return re.sub(r"\d+", "0", name)


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _columns(rows: list[list[str]]) -> list[tuple[str, ...]]:
    return list(zip(*rows, strict=True))
