"""Reads a column that holds a rule, from a file of jobs or from a saved plan.

Machines count from 1 in the cells, and from 0 in what is read. An empty cell leaves a job free.
"""

import json
import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from makespan.constraints.form import LIBRARY_VERSION, recorded_number
from makespan.constraints.json_numbers import read_number
from makespan.constraints.values import Groups, Labelled, Quantity
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError
from makespan.readers.load import naming
from makespan.readers.table import SavedJson, Table
from makespan.readers.tables.columns import find_column

T = TypeVar("T")

_MOST_MACHINE_DIGITS = 9
_ALL_DIGITS = json.JSONDecoder(parse_float=read_number)
_AS_TEXT = json.JSONDecoder(parse_float=str, parse_int=str)


class RuleColumn:
    """The column with this heading or position, for a plan on `machine_count` machines.

    Errors start with `source`, the file's name, if that is given. The methods are those of
    `constraints.flags.JobColumn`.
    """

    def __init__(
        self, table: Table, column: str, machine_count: int | None, source: str | None = None
    ) -> None:
        self._table = table
        self._machine_count = machine_count
        self._source = source
        self._version = table.saved.version if isinstance(table.saved, SavedJson) else 1
        with self._naming():
            self._index = find_column(table, column)

    def _naming(self) -> AbstractContextManager[None]:
        return naming(self._source) if self._source else nullcontext()

    def parsed(self, parse: Callable[[str], T]) -> list[T]:
        """Each cell's value. `parse` sees each text once, and says what is wrong with it."""
        cells = self._table.columns[self._index]
        value_of = {}
        for cell in dict.fromkeys(cells):
            try:
                value_of[cell] = parse(cell.strip())
            except InputError as complaint:
                row = cells.index(cell)
                with self._naming():
                    raise self._table.error(row, self._index, str(complaint)) from None
        return [value_of[cell] for cell in cells]

    def _by_job(self, parse: Callable[[str], T]) -> dict[int, T]:
        """The value of each cell that is not empty."""
        values = self.parsed(lambda text: parse(text) if text else None)
        return {job: value for job, value in enumerate(values) if value is not None}

    def filled(self) -> list[bool]:
        """Whether each cell holds anything."""
        return self.parsed(bool)

    def assignment(self) -> list[int]:
        """The machine of every job."""

        def parse(text: str) -> int:
            if not text:
                raise InputError("leaves a job without a machine")
            return _machine(text, self._machine_count)

        return self.parsed(parse)

    def machines(self, may_be_gone: bool = False) -> dict[int, int]:
        """The machine of each job that has one."""
        count = None if may_be_gone else self._machine_count
        return self._by_job(lambda text: _machine(text, count))

    def machine_sets(self) -> dict[int, list[int]]:
        """Cells such as "1 3", "1,3", "[1, 3]" and "2-4"."""
        return self._by_job(lambda text: _machine_set(text, self._machine_count))

    def groups(self) -> Groups:
        """The jobs that have each label."""
        has_lists = self._version >= LIBRARY_VERSION
        members: dict[str, list[int]] = {}
        for job, cell in enumerate(self._table.columns[self._index]):
            label = cell.strip()
            if has_lists and label.startswith("["):
                for listed in _listed_labels(label):
                    members.setdefault(listed, []).append(job)
            elif label:
                members.setdefault(label, []).append(job)
        return Labelled(members)

    def numbers(self, per_job: int) -> list[list[Quantity]]:
        """Cells that each hold a JSON number, or a list of so many."""

        def parse(text: str) -> list[Quantity]:
            numbers = _listed_numbers(text, self._version)
            if len(numbers) != per_job:
                wanted = "a number" if per_job == 1 else f"a list of {per_job} numbers"
                raise InputError(f"is not {wanted} of at least 0")
            return numbers

        return self.parsed(parse)


def _listed_labels(text: str) -> list[str]:
    """The labels of a job that is in several groups. Text that is no list of them is one label."""
    try:
        labels = _AS_TEXT.decode(text)
    except (ValueError, RecursionError):
        return [text]
    if not all(isinstance(label, str) for label in labels):
        return [text]
    distinct = dict.fromkeys(label.strip() for label in labels)
    return [label for label in distinct if label]


def _listed_numbers(text: str, version: int) -> list[Quantity]:
    """The numbers in a cell, or none if it has anything else."""
    is_one_fraction = "/" in text and not text.startswith("[")
    try:
        value = text if is_one_fraction else _ALL_DIGITS.decode(text)
        values = value if type(value) is list else [value]
        return [recorded_number(number, "", version) for number in values]
    except (ValueError, RecursionError):
        return []


def _machine(text: str, count: int | None, what: str = "a machine") -> int:
    digits = re.sub(r"(?<=\d)[.,]0+$", "", text)  # a data frame writes 1 as 1.0
    most = count or MAX_MACHINES
    is_number = digits.isdecimal() and len(digits) <= _MOST_MACHINE_DIGITS
    if not is_number or not 1 <= int(digits) <= most:
        raise InputError(f"is not {what} from 1 to {most:,}")
    return int(digits) - 1


def _machine_set(text: str, count: int | None) -> list[int]:
    listed = re.sub(r" ?- ?", "-", text.strip("[] "))
    machines: set[int] = set()
    for part in re.split(r"[\s,;|]+", listed):
        ends = [_machine(end, count, "a list of machines") for end in part.split("-", 1)]
        first, last = ends[0], ends[-1]
        if first > last:
            raise InputError("has a range of machines that runs backwards")
        machines.update(range(first, last + 1))
    return sorted(machines)
