"""Finds a column by its heading or its position."""

import re

from makespan.model.errors import InputError, shown
from makespan.readers.table import Table

PLAN_HEADINGS = ["machine", "start", "end"]
# Those that a plan with speeds or setups has as well: see `formats.csv_rules`. The word "time"
# makes release 0.1, which knows no speeds, stop to ask which column holds the durations.
TIMING_HEADINGS = ["plan:speed (work/time)", "plan:initial load", "plan:setup", "plan:setup cost"]
_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")  # as in "memory (GB)"


def folded(heading: object) -> str:
    """A heading without the case and the spacing that people vary."""
    return " ".join(str(heading).casefold().split())


def find_column(table: Table, wanted: str | int) -> int:
    """The column with this heading, or at this position from 1, or with a unit after the heading.

    One of the table's details becomes a column by being asked for.
    """
    headings = table.headings or []
    for same in (str, folded) if isinstance(wanted, str) else ():
        matches = [column for column, text in enumerate(headings) if same(text) == same(wanted)]
        if len(matches) > 1:
            positions = " and ".join(str(column + 1) for column in matches)
            raise InputError(f"columns {positions} are both {shown(wanted)}; give the position")
        if matches:
            return matches[0]
    for heading in table.details:
        if folded(heading) == folded(wanted):
            return table.append(heading, table.details.pop(heading))
    if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= len(table.columns):
        return int(wanted) - 1
    stems = [folded(_UNIT.sub("", heading)) for heading in headings]
    if folded(wanted) and stems.count(folded(wanted)) == 1:
        return stems.index(folded(wanted))
    labels = [*map(table.label, range(min(len(table.columns), 30))), *map(shown, table.details)]
    known = ", ".join(labels[:40])
    if table.is_json_plan:
        known += "; a JSON plan does not keep those of the file that it was made from"
    raise InputError(f"there is no column {shown(wanted)}; the columns are {known}")
