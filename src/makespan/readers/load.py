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
from makespan.readers.tables.steps import drop_steps
from makespan.readers.tables.totals import total_rows
from makespan.readers.tables.values import Values

__all__ = ["JobFile", "RepeatedKeyError", "collector_paused", "load", "naming", "source_name"]


@dataclass(frozen=True)
class JobFile:
    """All that is known of a file's jobs. `Problem` is the public part of it."""

    source: str  # what messages call the file
    table: Table  # with one row for each job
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
        if self.names:
            return self.names
        numbers = range(1, len(self.durations) + 1)
        return list(map(str, numbers))

    def describe(self, job: int) -> str:
        """How a message refers to the job with this index."""
        name = shown(self.names[job]) if self.names else job + 1
        return f"job {name} in {self.table.place(job)}"


def load(path: str | os.PathLike[str], options: Options) -> JobFile:
    """Read the jobs in a file, or in standard input for "-". Notes go to `options.notes`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be text or a path, not {shown(path)}")
    path = os.fsdecode(path)
    source = source_name(path)
    with naming(source), collector_paused():
        table = read_table(Source(path, options), options)
        if options.sheet is not None and not table.has_sheets:
            raise InputError(f"it is not a workbook, so {options.hint('sheet')} does not apply")
        _require_short_cells(table)
        return _find_jobs(source, table, options)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses the garbage collector, whose search of millions of cells doubles the time to read."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def source_name(path: str) -> str:
    """What messages call the file."""
    if path == "-":
        return "standard input"
    return printable(path)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Puts a file's name before the message of any error about it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None


def _require_short_cells(table: Table) -> None:
    for column, cells in enumerate(table.columns):
        if isinstance(cells, PackedColumn) and cells.longest_block() <= limits.MAX_CELL_LENGTH:
            continue  # there is no need to unpack it
        longest = max(cells, key=len, default="")
        if len(longest) > limits.MAX_CELL_LENGTH:
            raise table.error(cells.index(longest), column, f"is {limits.past_cell_length()}")


def _find_jobs(source: str, table: Table, options: Options) -> JobFile:
    drop_steps(table, options)
    choice = choose_columns(table, options)
    names = _names(table, choice.name)
    durations = read_durations(table, choice.duration, options)
    values = durations.values

    if not table.is_plan:  # a plan has one row for each job, and no others
        totals = set(total_rows(table, names, durations, options))
        if totals:
            rows = [row for row in range(len(table)) if row not in totals]
            table.keep(rows)
            names, values = _select(names, values, rows)
        if options.count_column is not None:
            counts = find_column(table, options.count_column)
            if counts in (choice.name, choice.duration):
                raise InputError(f"column {table.label(counts)} cannot also be the jobs' counts")
            rows = repeat_rows(table, counts)
            names, values = _select(names, values, rows)

    return JobFile(
        source=source,
        table=table,
        name_column=choice.name,
        duration_column=choice.duration,
        names=names,
        durations=values,
        notation=durations.notation,
        portable=durations.portable,
        machines=table.machines,
        choice=choice.remark,
        bare_unit=durations.bare_unit,
    )


def _names(table: Table, column: int | None) -> list[str] | None:
    """Spaces around a name are stray in a table that people type, but meant in a program's file."""
    if column is None:
        return None
    cells = table.columns[column]
    if table.roles is not None or table.is_plan:
        return list(map(str, cells))  # a cell may be of a subclass, such as `NumberCell`
    return list(map(str.strip, cells))


def _select(
    names: list[str] | None, values: Values, rows: list[int]
) -> tuple[list[str] | None, Values]:
    """The names and the durations of these rows."""
    if names is None:
        return None, values[rows]
    return [names[row] for row in rows], values[rows]
