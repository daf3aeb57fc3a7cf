"""What the formats of the public benchmark instances share: two counts, then the durations."""

import re

from makespan.model.arguments import machine_count
from makespan.model.errors import InputError
from makespan.readers import limits
from makespan.readers.formats.plain_list import read_list
from makespan.readers.table import Table

TWO_COUNTS = re.compile(r"\s*([0-9]{1,18})\s+([0-9]{1,18})(?!\S)")


def durations_after(text: str, start: int, machines: int | None) -> Table:
    """The durations from this position on."""
    limits.require_few_items(text)
    table = read_list(re.sub(r"\S", " ", text[:start]) + text[start:], str.split)
    table.machines = None if machines is None else machine_count(machines)
    table.may_have_totals = False
    return table


def with_count(table: Table, jobs: int, advice: str) -> Table:
    """The table, if it has as many jobs as the file states."""
    if len(table) != jobs:
        raise InputError(f"it states {jobs:,} jobs, but has {len(table):,}{advice}")
    return table
