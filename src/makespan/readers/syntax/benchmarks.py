"""What the formats of the public benchmark instances share: two counts, then the durations."""

import re

from makespan.model.arguments import machine_count
from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.syntax.lists import read_list
from makespan.readers.table import Table

TWO_COUNTS = re.compile(r"\s*([0-9]{1,18})\s+([0-9]{1,18})(?!\S)")


def durations_after(text: str, start: int, machines: int | None = None) -> Table:
    """The durations from this position on."""
    limits.require_few_items(text)
    blanked_start = re.sub(r"\S", " ", text[:start])  # its line ends keep the line numbers right
    table = read_list(blanked_start + text[start:], str.split)
    table.may_have_totals = False
    if machines is not None:
        table.machines = machine_count(machines)
    return table


def require_count(table: Table, jobs: int, advice: str = "") -> None:
    """Refuse a table that has not as many jobs as the file states."""
    if len(table) != jobs:
        raise InputError(f"it states {jobs:,} jobs, but has {len(table):,}{advice}")
