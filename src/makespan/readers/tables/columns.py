"""Finds a column by its heading or its position."""

import re

from makespan.model.errors import InputError, shown
from makespan.readers.table import Table

# The columns that a CSV plan adds to those of its jobs.
PLAN_HEADINGS = ["machine", "start", "end"]
# Those that a plan with speeds or setups has as well. The first of the two releases numbered 0.1.0
# (commit 098f7bf) knows no speeds, and would misjudge such a plan. The word "time" makes it stop
# and ask which column holds the durations.
SPEED_HEADING = "plan:speed (work/time)"
TIMING_HEADINGS = [SPEED_HEADING, "plan:initial load", "plan:setup", "plan:setup cost"]

MOST_LISTED = 30  # columns in a message
_MOST_LISTED_WITH_DETAILS = 40
_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")  # as in "memory (GB)"
_POSITION = re.compile(r"[0-9]{1,9}")


def folded(heading: object) -> str:
    """A heading without the case and the spacing that people vary."""
    return " ".join(str(heading).casefold().split())


def heading_of(table: Table, column: int) -> str:
    """A column's heading, which is empty in a table without headings."""
    return table.headings[column] if table.headings else ""


def folded_headings(table: Table) -> list[str]:
    """The table's headings, each `folded`. There are none in a table without headings."""
    return [folded(heading) for heading in table.headings or ()]


def find_column(table: Table, wanted: str | int) -> int:
    """The column with this heading, or at this position from 1, or with a unit after the heading.

    One of the table's details becomes a column by being asked for.
    """
    headings = table.headings or []
    key = folded(wanted)
    if isinstance(wanted, str):
        matches = _positions(wanted, headings)
        if not matches:
            matches = _positions(key, folded_headings(table))
        if len(matches) > 1:
            positions = " and ".join(str(column + 1) for column in matches)
            raise InputError(f"columns {positions} are both {shown(wanted)}; give the position")
        if matches:
            return matches[0]

    for heading in table.details:
        if folded(heading) == key:
            return table.append(heading, table.details.pop(heading))
    if _POSITION.fullmatch(str(wanted)) and 1 <= int(wanted) <= len(table.columns):
        return int(wanted) - 1
    without_units = [folded(_UNIT.sub("", heading)) for heading in headings]
    if key and without_units.count(key) == 1:
        return without_units.index(key)
    raise _no_such_column(table, wanted)


def first_labels(table: Table) -> list[str]:
    """What a message calls the table's columns, or the first of them if there are many."""
    count = min(len(table.columns), MOST_LISTED)
    return [table.label(column) for column in range(count)]


def _positions(wanted: str, headings: list[str]) -> list[int]:
    return [column for column, heading in enumerate(headings) if heading == wanted]


def _no_such_column(table: Table, wanted: str | int) -> InputError:
    labels = first_labels(table)
    labels += map(shown, table.details)
    known = ", ".join(labels[:_MOST_LISTED_WITH_DETAILS])
    if table.is_json_plan:
        known += "; a JSON plan does not keep those of the file that it was made from"
    return InputError(f"there is no column {shown(wanted)}; the columns are {known}")
