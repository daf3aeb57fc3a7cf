"""From a path to its jobs: picks the reader, then finds names and durations in its table."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from makespan.cells.notation import Notation
from makespan.cells.text import printable
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.formats.json_plans import RepeatedKeyError
from makespan.readers.options import Options
from makespan.readers.packed import PackedColumn
from makespan.readers.registry import read_table
from makespan.readers.source import Source
from makespan.readers.table import Table
from makespan.readers.tables.choice import choose_columns
from makespan.readers.tables.columns import find_column
from makespan.readers.tables.counts import repeat_rows
from makespan.readers.tables.durations import read_durations
from makespan.readers.tables.nesting import drop_steps
from makespan.readers.tables.totals import total_rows
from makespan.readers.tables.values import Values

__all__ = ["JobFile", "RepeatedKeyError", "collector_paused", "load", "naming", "source_name"]


@dataclass(frozen=True)
class JobFile:
    """All that is known of a file's jobs. `Problem` is the public part of it."""

    source: str  # what messages call the file
    table: Table
    name_column: int | None
    duration_column: int
    names: list[str] | None
    durations: Values
    notation: Notation
    portable: bool  # whether the cells of durations can go into another file as they are
    machines: int | None
    choice: str | None = None  # a sentence on the column that was read, if it had rivals
    bare_unit: str | None = None  # what a heading such as "Duration (min)" says bare numbers count

    def labels(self) -> list[str]:
        """The names, or for jobs without them "1", "2" and so on."""
        return self.names or list(map(str, range(1, len(self.durations) + 1)))

    def describe(self, job: int) -> str:
        """How a message refers to the job with this index."""
        name = shown(self.names[job]) if self.names else job + 1
        return f"job {name} in {self.table.place(job)}"


def load(path: str | os.PathLike[str], options: Options) -> JobFile:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be text or a path, not {shown(path)}")
    path = os.fsdecode(path)
    with naming(source := source_name(path)), collector_paused():
        table = read_table(Source(path, options), options)
        if options.sheet is not None and not table.has_sheets:
            raise InputError(f"it is not a workbook, so {options.hint('sheet')} does not apply")
        return _jobs(source, table, options)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A file's millions of cells form no cycles, and the search for them doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def source_name(path: str) -> str:
    return "standard input" if path == "-" else printable(path)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Puts a file's name before the message of any error about it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None


def _jobs(source: str, table: Table, options: Options) -> JobFile:
    for column, cells in enumerate(table.columns):
        if isinstance(cells, PackedColumn) and cells.longest_block() <= limits.MAX_CELL_LENGTH:
            continue
        if max(map(len, cells), default=0) > limits.MAX_CELL_LENGTH:
            limit = limits.past_limit("characters in a cell", limits.MAX_CELL_LENGTH)
            raise table.error(cells.index(max(cells, key=len)), column, f"is {limit}")
    drop_steps(table, options)
    name_column, duration_column, choice = choose_columns(table, options)
    names = None
    if name_column is not None:
        exact = table.roles is not None or table.is_plan
        names = list(map(str if exact else str.strip, table.columns[name_column]))
    durations = read_durations(table, duration_column, options)
    values = durations.values
    if not table.is_plan:  # a plan has one row for each job, and no others
        if totals := set(total_rows(table, names, durations, options)):
            rows = [row for row in range(len(table)) if row not in totals]
            table.keep(rows)
            values, names = values[rows], names and [names[row] for row in rows]
        if options.count_column is not None:
            counts = find_column(table, options.count_column)
            if counts in (name_column, duration_column):
                raise InputError(f"column {table.label(counts)} cannot also be the jobs' counts")
            rows = repeat_rows(table, counts)
            values, names = values[rows], names and [names[row] for row in rows]
    return JobFile(
        source,
        table,
        name_column,
        duration_column,
        names,
        values,
        durations.notation,
        durations.portable,
        table.machines,
        choice,
        durations.bare_unit,
    )
