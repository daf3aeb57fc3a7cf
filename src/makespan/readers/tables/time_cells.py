"""A workbook's time cells. A spreadsheet takes a typed 12:05 for hours and minutes, unasked."""

import re
from collections.abc import Sequence

from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE_ROWS

_THREE_FIELDS = re.compile(r"h+:mm?:ss?")
_TWO_FIELDS = re.compile(r"\b(?:(?P<hours>h+:mm?)|m+:ss?|min:sec)\b(?!:)")
_WHOLE_MINUTES = re.compile(r"([0-9]+):([0-9]{2}):00")


class TimeCell(str):
    """A time as h:mm:ss, from a cell whose format shows no seconds."""

    __slots__ = ()


def first_time_cell(cells: Sequence[str]) -> TimeCell | None:
    """The first `TimeCell`, if the first rows have one."""
    for cell in cells[:SAMPLE_ROWS]:
        if isinstance(cell, TimeCell):
            return cell
    return None


def stated_clock(heading: str) -> str | None:
    """What a heading such as "time (mm:ss)" says that 1:30 means: "h:mm", "m:ss" or nothing."""
    text = _THREE_FIELDS.sub("", heading.lower())
    stated = _TWO_FIELDS.search(text)
    if stated is None:
        return None
    return "h:mm" if stated["hours"] else "m:ss"


def as_typed(cells: Sequence[str], heading: str, options: Options) -> Sequence[str]:
    """The cells, with hours and minutes as minutes and seconds if that is what was meant."""
    example = first_time_cell(cells)
    if example is None:
        return cells
    has_seconds = any(":" in cell and not cell.endswith(":00") for cell in cells)
    if has_seconds:  # then all three fields were typed
        return cells

    typed = shown(example[: -len(":00")])
    meaning = options.clock or stated_clock(heading)
    if meaning is None:
        options.notes.append(
            f"read {typed} as hours and minutes, as the workbook holds it; "
            f"for minutes and seconds, use {options.hint('clock', 'm:ss')}"
        )
    if meaning != "m:ss":
        return cells
    if not options.clock:
        options.notes.append(
            f"read {typed} as minutes and seconds, as the heading says, though the workbook holds "
            f"hours and minutes; for those, use {options.hint('clock', 'h:mm')}"
        )
    return [_hours_as_minutes(cell) for cell in cells]


def _hours_as_minutes(cell: str) -> str:
    """The time that was typed as m:ss, from the h:mm:00 that a spreadsheet made of it.

    The cell need not be a `TimeCell`, since a spreadsheet shows seconds for a typed 24:00 or more.

    >>> _hours_as_minutes("75:30:00")
    '1:15:30'
    """
    clock = _WHOLE_MINUTES.fullmatch(cell)
    if clock is None:
        return cell
    typed_minutes, seconds = clock.groups()
    hours, minutes = divmod(int(typed_minutes), 60)
    return f"{hours}:{minutes:02}:{seconds}"
