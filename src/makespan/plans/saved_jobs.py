"""Restores the types that the names and durations of a JSON plan were saved with.

The readers give every file's names as text, and may round its durations to floats or turn whole
floats into integers. But a plan must come back as it was saved, or its sums and proofs may fail.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from makespan.constraints.json_numbers import read_number
from makespan.constraints.values import Quantity
from makespan.model.errors import InputError
from makespan.model.numbers import checked_numbers
from makespan.model.workload import EXACT_IN_FLOAT
from makespan.readers.load import JobFile, naming
from makespan.readers.table import SavedJson
from makespan.readers.tables.columns import find_column

# Each of these matches a whole column at once, with a NUL after each cell.
_ONLY_DIGITS = re.compile(r"[0-9\0]*")
_JSON_NUMBERS = re.compile(r"(?:[0-9]++(?:\.[0-9]++)?+(?:[eE][+-]?[0-9]++)?+\0)*+")


def has_index_names(jobs: JobFile) -> bool:
    """Whether this is a JSON plan of jobs that have no names, and go by their indices."""
    saved = jobs.table.saved
    return isinstance(saved, SavedJson) and not saved.has_names


def require_index_names(jobs: JobFile) -> None:
    """Refuse a plan of unnamed jobs that are out of order: one would be taken for another."""
    if not has_index_names(jobs):
        return
    column = find_column(jobs.table, "name")
    for job, name in enumerate(jobs.table.columns[column]):
        if name != str(job):
            complaint = f'is not the job\'s index, {job}, though "named" is false'
            raise jobs.table.error(job, column, complaint)


def names_as_saved(jobs: JobFile) -> Sequence[Hashable] | None:
    """The jobs' names, with the integers of a JSON plan as ints."""
    saved = jobs.table.saved
    if jobs.names is None or not isinstance(saved, SavedJson) or not saved.integer_names:
        return jobs.names
    names: list[Hashable] = list(jobs.names)
    for row in saved.integer_names:
        names[row] = int(jobs.names[row])
    return names


def with_exact_durations(jobs: JobFile, always: bool = False) -> JobFile:
    """A JSON plan's jobs with their durations just as they are written.

    That takes a pass over the cells, so unless `always` it is made only where a verdict on the plan
    could depend on it.
    """
    saved = jobs.table.saved
    if not isinstance(saved, SavedJson):
        return jobs
    if not always and not _needs_exact(jobs, saved):
        return jobs
    cells = jobs.table.columns[jobs.duration_column]
    text = "\0".join(cells) + "\0"
    if _ONLY_DIGITS.fullmatch(text):  # integers were read exactly
        return jobs
    numbers: list[Quantity]
    no_cell_has_nul = text.count("\0") == len(cells)
    if no_cell_has_nul and _JSON_NUMBERS.fullmatch(text):
        numbers = [read_number(cell) for cell in cells]
    else:  # someone has typed a duration such as "1h"
        numbers = jobs.durations.tolist()
    for row, fraction in saved.fractions.items():
        numbers[row] = fraction
    with naming(jobs.source):
        checked = checked_numbers(numbers, lambda job: f"the duration of {jobs.describe(job)}")
    durations = np.array(checked, object) if isinstance(checked, list) else checked
    return replace(jobs, durations=durations)


def _needs_exact(jobs: JobFile, saved: SavedJson) -> bool:
    """Whether a verdict on the plan could depend on what the readers changed in its durations."""
    if saved.fractions:
        return True
    kind = jobs.durations.dtype.kind
    if kind == "f":  # they may be long decimals, all of whose digits count in a certificate
        return "certificate" in saved.fields
    # Integers may have been saved as whole floats, whose sums are rounded from this total on.
    return kind == "i" and int(jobs.durations.sum()) >= EXACT_IN_FLOAT


def require_plan(jobs: JobFile, remedy: str) -> None:
    """Refuse a file that is no plan. `remedy` tells the user how to get one."""
    if not jobs.table.is_plan:
        raise InputError(
            f"{jobs.source} is not a plan, with a machine, start and end for each job; {remedy}"
        )
