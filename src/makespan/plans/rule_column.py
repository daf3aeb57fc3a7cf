"""Reads a column that holds a rule, from a file of jobs or from a JSON plan.

Machines count from 1 in the cells, and from 0 in what is read. An empty cell leaves a job free.
"""

import json
import re
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any, TypeVar

from makespan.constraints.form import Labelled, amount
from makespan.model.arguments import MAX_MACHINES
from makespan.model.errors import InputError
from makespan.readers.load import naming
from makespan.readers.table import Table
from makespan.readers.tables.columns import find_column

T = TypeVar("T")


class RuleColumn:
    """The column with this heading or position, for a plan on `machine_count` machines.

    Errors start with `source`, the file's name, if that is given.
    """

    def __init__(
        self, table: Table, column: str, machine_count: int | None, source: str | None = None
    ) -> None:
        self._naming = partial(naming, source) if source else nullcontext
        with self._naming():
            self._table, self._index = table, find_column(table, column)
        self.machine_count = machine_count

    def parsed(self, parse: Callable[[str], T]) -> list[T]:
        """Each cell's value. `parse` sees each text once, and says what is wrong with it."""
        cells, value_of = self._table.columns[self._index], {}
        for cell in dict.fromkeys(cells):
            try:
                value_of[cell] = parse(cell.strip())
            except InputError as complaint:
                row = cells.index(cell)
                with self._naming():
                    raise self._table.error(row, self._index, str(complaint)) from None
        return list(map(value_of.__getitem__, cells))

    def assignment(self) -> list[int]:
        """The machine of every job."""

        def parse(text: str) -> int:
            if not text:
                raise InputError("leaves a job without a machine")
            return _machine(text, self.machine_count)

        return self.parsed(parse)

    def machines(self, may_be_gone: bool = False) -> dict[int, int]:
        count = None if may_be_gone else self.machine_count
        machines = self.parsed(lambda text: _machine(text, count) if text else None)
        return {job: machine for job, machine in enumerate(machines) if machine is not None}

    def machine_sets(self) -> dict[int, list[int]]:
        """Cells such as "1 3", "1,3", "[1, 3]" and "2-4"."""
        sets = self.parsed(lambda text: _machine_set(text, self.machine_count) if text else None)
        return {job: machines for job, machines in enumerate(sets) if machines is not None}

    def groups(self) -> Labelled:
        """The jobs that have each text."""
        members: dict[str, list[int]] = {}
        for job, label in enumerate(map(str.strip, self._table.columns[self._index])):
            if label:
                members.setdefault(label, []).append(job)
        return Labelled(members)

    def numbers(self, per_job: int) -> list[list[Any]]:
        """Cells that each hold a JSON number, or a list of so many."""

        def parse(text: str) -> list[Any]:
            try:
                value = json.loads(text)
                numbers = [amount(x, "") for x in (value if type(value) is list else [value])]
            except (ValueError, RecursionError):
                numbers = []
            if len(numbers) != per_job:
                wanted = "a number" if per_job == 1 else f"a list of {per_job} numbers"
                raise InputError(f"is not {wanted} of at least 0")
            return numbers

        return self.parsed(parse)


def _machine(text: str, count: int | None, what: str = "a machine") -> int:
    text, most = re.sub(r"(?<=\d)[.,]0+$", "", text), count or MAX_MACHINES  # 1.0, of a data frame
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= most):
        raise InputError(f"is not {what} from 1 to {most:,}")
    return int(text) - 1


def _machine_set(text: str, count: int | None) -> list[int]:
    machines: set[int] = set()
    for part in re.split(r"[\s,;|]+", re.sub(r" ?- ?", "-", text.strip("[] "))):
        ends = [_machine(end, count, "a list of machines") for end in part.split("-", 1)]
        if ends[0] > ends[-1]:
            raise InputError("has a range of machines that runs backwards")
        machines.update(range(ends[0], ends[-1] + 1))
    return sorted(machines)
