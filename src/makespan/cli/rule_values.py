"""Reads the rules whose flags hold numbers, or name columns of numbers, with their units."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from makespan.cells.notation import Amount, Notation
from makespan.cli.amounts import option_amount, read_amount
from makespan.cli.output import note
from makespan.cli.reading import Flags
from makespan.constraints.form import Labelled, Measured
from makespan.model.errors import InputError, shown
from makespan.plans.plan import Rules, notation_of
from makespan.plans.rule_column import RuleColumn
from makespan.readers.load import JobFile, naming
from makespan.readers.options import Options
from makespan.readers.tables.columns import find_column
from makespan.readers.tables.durations import read_durations


@dataclass(frozen=True)
class Reading:
    """What a flag is read against: the jobs, the machines if known, and the rules so far."""

    jobs: JobFile
    flags: Flags
    machines: int | None
    rules: Rules = field(default_factory=dict)

    def column(self, column: str) -> RuleColumn:
        return RuleColumn(self.jobs.table, column, self.machines, self.jobs.source)

    def amount(self, text: str, flag: str) -> Amount:
        """An option's value in the unit of the durations."""
        return option_amount(text, flag, self.jobs, self.flags["clock"])

    def quantities(self, column: str, empty: str = "") -> JobFile:
        """A column of numbers, read as if it held the durations, with `empty` for empty cells."""
        options = Options(decimal=self.flags["decimal"], clock=self.flags["clock"], as_flags=True)
        with naming(self.jobs.source):
            index = find_column(self.jobs.table, column)
            table = replace(self.jobs.table, columns=list(self.jobs.table.columns))
            if index != self.jobs.duration_column:
                table.notation = Notation.PLAIN
            if not all(map(str.strip, cells := table.columns[index])):
                table.columns[index] = [cell if cell.strip() else empty for cell in cells]
            found = read_durations(table, index, options)
        for remark in options.notes:
            note(f"{self.jobs.source}: {remark}")
        units: dict[str, Any] = {"notation": found.notation, "bare_unit": found.bare_unit}
        return replace(self.jobs, duration_column=index, durations=found.values, **units)


def items(text: str) -> list[str]:
    """The parts of a list such as 1,2,3. With semicolons, commas are decimal marks."""
    return text.split(next((sign for sign in ";," if sign in text), None)) or [""]


def sides(text: str, flag: str) -> tuple[str, str]:
    left, _, right = (side.strip() for side in text.rpartition("="))
    if not (left and right):
        raise InputError(f"{flag}: {shown(text)} must have a column, then =, then its value")
    return left, right


def deadline(text: str, reading: Reading) -> Amount:
    return reading.amount(text, "--deadline")


def initial_loads(text: str, reading: Reading) -> list[Amount]:
    return [reading.amount(load, "--initial-loads") for load in items(text)]


def speeds(text: str, _: Reading | None = None) -> list[Amount]:
    for speed in items(text):
        if not re.fullmatch(r"\s*(?=[0.,]*[1-9])\d*[.,]?\d+(e[+-]?\d+)?\s*", speed, re.I):
            raise InputError(f"--speeds: {shown(speed)} is not a number above 0, such as 1.5")
    return [read_amount(x.replace(",", "."), "--speeds", Notation.PLAIN) for x in items(text)]


def resources(texts: tuple[str, ...], reading: Reading) -> dict[str, Any]:
    found = {}
    for column, typed in (sides(text, "--resource") for text in texts):
        uses, flag = reading.quantities(column, empty="0"), f"--resource {column}"
        headings = uses.table.headings
        name = (headings and headings[uses.duration_column]) or f"column {column}"
        if name in found:
            raise InputError(f"--resource names column {shown(name)} twice")
        if re.search(r"\d,0\d\d", typed) and ";" not in typed:
            raise InputError(f"{flag}: commas separate machines, so write {shown(typed)} without")
        each = items(typed) if re.search("[,;]", typed) else [typed]  # "1h 30m" is one capacity
        capacities = [_limit(capacity, flag, uses, reading) for capacity in each]
        found[name] = _measured(uses), capacities if len(capacities) > 1 else capacities[0]
    return found


def move_costs(column: str, reading: Reading) -> Measured:
    _require_previous("--move-cost-column", reading)
    return _measured(reading.quantities(column))


def max_moves(text: str, reading: Reading) -> Amount:
    _require_previous("--max-moves", reading)
    if (column := reading.flags["move_costs"]) is not None:
        return _limit(text, "--max-moves", reading.quantities(column), reading)
    notation = notation_of(reading.rules.get("move_costs"))
    costs = "the moves' costs"
    if "move_costs" not in reading.rules:
        costs += ", without --move-cost-column,"
    return read_amount(text, "--max-moves", notation, reading.flags["clock"], costs)


def setups(text: str, reading: Reading) -> Labelled:
    """A setup's cost may stand beside each of its jobs, or beside only some."""
    column, cost_column = sides(text, "--setup")
    groups, costs = reading.column(column).groups(), reading.quantities(cost_column, empty="0")
    table, index, values = costs.table, costs.duration_column, costs.durations.tolist()
    is_stated = reading.column(cost_column).parsed(bool)
    found, converted = {}, {}
    with naming(costs.source):
        for label, jobs in zip(groups.labels, groups, strict=True):
            if not (rows := [job for job in jobs if is_stated[job]]):
                raise table.error(jobs[0], index, f"leaves the setup {shown(label)} without a cost")
            cost = values[rows[0]]
            for row in (row for row in rows if values[row] != cost):
                raise table.error(
                    row, index, f"is not the cost that {table.place(rows[0])} gives {shown(label)}"
                )
            if cost not in converted:
                converted[cost] = _as_duration(cost, costs, reading)
            found[label] = converted[cost], jobs
        in_a_setup = reading.column(column).parsed(bool)
        for row in (row for row, cost in enumerate(values) if cost and not in_a_setup[row]):
            raise table.error(row, index, f"is a cost, but column {shown(column)} names no setup")
    return Labelled(found)


def _as_duration(cost: Amount, costs: JobFile, reading: Reading) -> Amount:
    """A number without a unit is in that of the durations, whatever that is."""
    jobs = reading.jobs
    unit = costs.notation.unit or costs.bare_unit
    if unit is None or unit == (jobs.notation.unit or jobs.bare_unit or costs.bare_unit):
        return cost
    return reading.amount(f"{Decimal(str(cost)):f} {unit}", "--setup")


def _limit(text: str, flag: str, column: JobFile, reading: Reading) -> Amount:
    """A limit on a column's sum. Under a heading such as "memory (GB)", 80G is 80."""
    unit = column.bare_unit or ""
    if not (unit or column.notation.unit or column.durations.any()):  # empty, so any unit fits
        for notation in (Notation.BINARY, Notation.WORDS):
            with suppress(InputError):
                return read_amount(text, flag, notation)
    if column.notation.unit is None and re.fullmatch(r"[kmgtp]i?b", unit):
        text = re.sub(rf"(?<=\d) ?{unit[0]}$", "", text.strip(), flags=re.I)
    limit = option_amount(text, flag, column, reading.flags["clock"], "the column's values")
    is_bare = column.notation.unit and not unit and re.fullmatch(r"[\d.,\s]+", text)
    if is_bare and limit and not column.durations[column.durations <= limit].any():
        note(
            f"{flag}: {shown(text)} has no unit, so it is in {column.notation.unit}, "
            "and too little for any job"
        )
    return limit


def _measured(column: JobFile) -> Measured:
    return Measured(column.durations.tolist(), column.notation.name.lower())


def _require_previous(flag: str, reading: Reading) -> None:
    if "previous" not in reading.rules:
        raise InputError(f"{flag} needs the plan that jobs would move from; add --previous PLAN")
