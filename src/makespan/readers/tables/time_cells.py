"""A workbook's time cells. A spreadsheet takes a typed 12:05 for hours and minutes, unasked."""

import re
from collections.abc import Sequence

from makespan.model.errors import shown
from makespan.readers.options import Options
from makespan.readers.table import SAMPLE


class TimeCell(str):
    """A time as h:mm:ss, from a cell whose format shows no seconds."""

    __slots__ = ()


def stated_clock(heading: str) -> str | None:
    """What a heading such as "time (mm:ss)" says that 1:30 means."""
    stated = re.search(
        r"\b(?:(h+:mm?)|m+:ss?|min:sec)\b(?!:)", re.sub(r"(?i)h+:mm?:ss?", "", heading).lower()
    )
    return stated and ("h:mm" if stated[1] else "m:ss")


def as_typed(cells: Sequence[str], heading: str, options: Options) -> Sequence[str]:
    """The cells, with hours and minutes as minutes and seconds if that is what was meant."""
    example = next((cell for cell in cells[:SAMPLE] if isinstance(cell, TimeCell)), None)
    if example is None or not all(cell.endswith(":00") for cell in cells if ":" in cell):
        return cells
    meaning, typed = options.clock or stated_clock(heading), shown(example[:-3])
    if not options.clock and meaning == "m:ss":
        options.notes.append(
            f"read {typed} as minutes and seconds, as the heading says, though the workbook holds "
            f"hours and minutes; for those, use {options.hint('clock', 'h:mm')}"
        )
    elif not meaning:
        options.notes.append(
            f"read {typed} as hours and minutes, as the workbook holds it; "
            f"for minutes and seconds, use {options.hint('clock', 'm:ss')}"
        )
    return list(map(_as_minutes, cells)) if meaning == "m:ss" else cells


def _as_minutes(cell: str) -> str:
    """This takes any time cell, as a spreadsheet adds seconds to a typed 24:00 or more."""
    if not (clock := re.fullmatch(r"([0-9]+):([0-9]{2}):00", cell)):
        return cell
    hours, minutes = divmod(int(clock[1]), 60)
    return f"{hours}:{minutes:02}:{clock[2]}"
