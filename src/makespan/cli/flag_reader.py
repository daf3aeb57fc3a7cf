"""What the rules' flags are read against: the file of jobs, its units and the other options.

These classes implement the protocols of `constraints.flags`, where the methods are described.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal

from makespan.cells.notation import Notation
from makespan.cli.amounts import option_amount, read_amount
from makespan.cli.output import note
from makespan.cli.reading import Flags
from makespan.constraints.values import Measured, Quantity, Rules
from makespan.model.errors import InputError, shown
from makespan.plans.plan import notation_named
from makespan.plans.previous import read_previous
from makespan.plans.rule_column import RuleColumn
from makespan.readers.load import JobFile, naming, source_name
from makespan.readers.options import Options
from makespan.readers.tables.columns import find_column
from makespan.readers.tables.durations import read_durations


@dataclass(frozen=True)
class CommandLine:
    """The jobs, the flags, the number of machines if it is known, and the rules so far."""

    jobs: JobFile
    flags: Flags
    machines: int | None
    rules: Rules = field(default_factory=dict)

    def typed(self, argument: str) -> str | None:
        text: str | None = self.flags.get(argument)
        return text

    def column(self, name: str) -> RuleColumn:
        return RuleColumn(self.jobs.table, name, self.machines, self.jobs.source)

    def duration(self, text: str, flag: str) -> Quantity:
        return option_amount(text, flag, self.jobs, self.flags["clock"])

    def amount(self, text: str, flag: str, notation: object, of: str) -> Quantity:
        return read_amount(text, flag, notation_named(notation), self.flags["clock"], of)

    def machines_in(self, path: str) -> dict[int, int]:
        if source_name(path) == self.jobs.source == source_name("-"):
            raise InputError("only one of the jobs and --previous can be standard input")
        return read_previous(path, self.jobs, self.machines, note)

    def quantities(self, name: str, empty: str = "") -> "_NumberColumn":
        jobs = self.jobs
        options = Options(decimal=self.flags["decimal"], clock=self.flags["clock"], as_flags=True)
        with naming(jobs.source):
            index = find_column(jobs.table, name)
            table = replace(jobs.table, columns=list(jobs.table.columns))
            if index != jobs.duration_column:
                table.notation = Notation.PLAIN
            cells = table.columns[index]
            if not all(map(str.strip, cells)):
                table.columns[index] = [cell if cell.strip() else empty for cell in cells]
            found = read_durations(table, index, options)
        for remark in options.notes:
            note(f"{jobs.source}: {remark}")
        as_durations = replace(
            jobs,
            duration_column=index,
            durations=found.values,
            notation=found.notation,
            bare_unit=found.bare_unit,
        )
        return _NumberColumn(as_durations, self)


class _NumberColumn:
    """A column of numbers, which was read as if it held the durations of the jobs."""

    def __init__(self, column: JobFile, line: CommandLine) -> None:
        self._column = column
        self._line = line
        self._converted: dict[Quantity, Quantity] = {}

    def heading(self) -> str:
        headings = self._column.table.headings
        return headings[self._column.duration_column] if headings else ""

    def measured(self) -> Measured:
        return Measured(self._column.durations.tolist(), self._column.notation.name.lower())

    def place(self, job: int) -> str:
        return self._column.table.place(job)

    def error(self, job: int, complaint: str) -> InputError:
        column = self._column
        error = column.table.error(job, column.duration_column, complaint)
        return InputError(f"{column.source}: {error}")

    def as_duration(self, number: Quantity, flag: str) -> Quantity:
        """A number without a unit is in that of the durations, whatever that is."""
        jobs = self._line.jobs
        unit = self._column.notation.unit or self._column.bare_unit
        jobs_unit = jobs.notation.unit or jobs.bare_unit or self._column.bare_unit
        if unit is None or unit == jobs_unit:
            return number
        if number not in self._converted:
            text = f"{Decimal(str(number)):f} {unit}"
            with naming(jobs.source):
                self._converted[number] = self._line.duration(text, flag)
        return self._converted[number]

    def limit(self, text: str, flag: str) -> Quantity:
        """Under a heading such as "memory (GB)", 80G is 80."""
        column = self._column
        heading_unit = column.bare_unit or ""
        cells_unit = column.notation.unit
        if not heading_unit and not cells_unit and not column.durations.any():
            for notation in (Notation.BINARY, Notation.WORDS):  # it is empty, so any unit fits
                with suppress(InputError):
                    return read_amount(text, flag, notation)
        if not cells_unit and re.fullmatch(r"[kmgtp]i?b", heading_unit):
            prefix = heading_unit[0]
            text = re.sub(rf"(?<=\d) ?{prefix}$", "", text.strip(), flags=re.IGNORECASE)
        limit = option_amount(text, flag, column, self._line.flags["clock"], "the column's values")

        lacks_unit = cells_unit and not heading_unit and re.fullmatch(r"[\d.,\s]+", text)
        if lacks_unit and limit and not column.durations[column.durations <= limit].any():
            note(
                f"{flag}: {shown(text)} has no unit, so it is in {cells_unit}, "
                "and too little for any job"
            )
        return limit
