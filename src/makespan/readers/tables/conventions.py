"""What a whole column says about its decimal mark, its clock times and its units.

One cell may not settle its own value: 1,234 has two, and so have 1:30 and 90m. But the cells of a
column are written in one way, so another cell or the heading often does. A *bare* number is one
without a unit.
"""

from collections.abc import Iterator
from decimal import Decimal

from makespan.cells.notation import Notation
from makespan.cells.parsing import BYTES, CLOCK_FIELD, NO_UNIT, SECONDS, Written, number_value
from makespan.model.errors import InputError, shown
from makespan.readers.options import Options
from makespan.readers.table import NumberCell, Table
from makespan.readers.tables.columns import heading_of
from makespan.readers.tables.time_cells import stated_clock
from makespan.readers.tables.vocabulary import SIZE_WORDS, TIME_WORDS, heading_unit, words

_MINUTES_OR_MEGABYTES = "m"


class Conventions:
    """How one column is written. Where that stays open, an error names the option to give.

    Args:
        written: Each distinct cell of the column, taken apart into numbers and units.

    Attributes:
        notation: How the column writes its durations. None if no cell has a unit.
        bare_unit: The heading's unit, where bare numbers stand among others of that kind.
    """

    def __init__(
        self, table: Table, column: int, written: dict[str, Written], options: Options
    ) -> None:
        self._table = table
        self._column = column
        self._written = written
        self._options = options
        self._heading = heading_of(table, column)
        # Each unit in the column, with a cell that has it.
        self._cell_with_unit: dict[str, str] = {}
        for cell, parts in written.items():
            for term in parts.terms:
                self._cell_with_unit[term.unit] = cell
        self._units = self._cell_with_unit.keys() - {NO_UNIT}

        self.notation = self._find_notation()
        self._holds_sizes = self.notation in (Notation.BINARY, Notation.METRIC)
        self._mark = options.decimal or self._find_decimal_mark()
        self._clock = None  # what 1:30 means, if the column has such a cell
        if CLOCK_FIELD in self._units:
            self._clock = options.clock or self._find_clock_meaning()
        self.bare_unit = self._find_bare_unit()
        self._bare_scale = self._find_bare_scale()

    def value(self, cell: str) -> Decimal:
        """The cell's value: seconds for a time, bytes for a size, and else the bare number."""
        terms, is_clock = self._written[cell]
        mark = self._mark if _has_open_mark(cell, is_clock) else "point"
        seconds = Decimal(0)
        for position, (text, unit) in enumerate(terms):
            number = number_value(text, mark)
            if number is None:
                raise self._error(cell, f"is not a number with a decimal {mark}, as this column's")
            # A bare number or a size is the only term of its cell.
            if unit == NO_UNIT:
                return self._bare_value(cell, number)
            if self._holds_sizes:
                return (number * BYTES[unit]).to_integral_value()
            if unit == CLOCK_FIELD:
                field_units = ("h", "m") if self._clock == "h:mm" else ("m", "s")
                unit = field_units[position]
            seconds += number * SECONDS[unit]
        return seconds

    def is_portable(self) -> bool:
        """Whether the cells would mean the same under another heading, with no option given."""
        if self._mark != "point" or self._clock is not None:
            return False
        if self._units == {_MINUTES_OR_MEGABYTES}:
            return False
        mixes_bare_numbers_with_units = NO_UNIT in self._cell_with_unit and bool(self._units)
        if mixes_bare_numbers_with_units and self._bare_scale is not None:
            return False
        return not any("," in cell for cell in self._written)

    def _bare_value(self, cell: str, number: Decimal) -> Decimal:
        if self._bare_scale is None:
            if number != 0:  # 0 is the same in any unit
                raise self._error(cell, "has no unit, though other cells have; give it one")
            return number
        value = number * self._bare_scale
        if self._holds_sizes and self.bare_unit:
            return value.to_integral_value()
        return value

    def _error(self, cell: str, complaint: str) -> InputError:
        row = self._table.columns[self._column].index(cell)
        return self._table.error(row, self._column, complaint)

    def _find_notation(self) -> Notation | None:
        if not self._units:
            return None
        sure_size_units = BYTES.keys() - {_MINUTES_OR_MEGABYTES}
        size_units = sorted(self._units & sure_size_units)
        times = (cell for cell, written in self._written.items() if _is_surely_time(written))
        time_cell = next(times, None)
        if size_units and time_cell:
            complaint = f"is a size, but {shown(time_cell)} in the same column is a time"
            raise self._error(self._cell_with_unit[size_units[0]], complaint)

        if size_units:
            is_metric = any(BYTES[unit] % 1000 == 0 for unit in size_units)
            return Notation.METRIC if is_metric else Notation.BINARY
        if not time_cell and self._m_is_megabytes():
            return Notation.BINARY
        if any(written.is_clock for written in self._written.values()):
            return Notation.CLOCK
        return Notation.WORDS

    def _m_is_megabytes(self) -> bool:
        """Whether "m" means megabytes, in a column that has no other unit.

        The heading decides, or else the letter's case: 90M is a size, unless it is ISO 8601's
        PT90M.
        """
        heading = words(self._heading)
        if heading & TIME_WORDS:
            return False
        if heading & SIZE_WORDS:
            return True
        cell = self._cell_with_unit[_MINUTES_OR_MEGABYTES]
        return "M" in cell and "PT" not in cell

    def _find_bare_unit(self) -> str | None:
        """The heading's unit, where the column mixes bare numbers with units of that kind."""
        if self.notation is None or NO_UNIT not in self._cell_with_unit:
            return None
        unit = heading_unit(self._heading)
        units_of_its_kind = BYTES if self._holds_sizes else SECONDS
        return unit if unit in units_of_its_kind else None

    def _find_bare_scale(self) -> Decimal | None:
        """The factor for a bare number, such as 60 for minutes. None if its unit is unknown."""
        if self.bare_unit and self._holds_sizes:
            return Decimal(BYTES[self.bare_unit])
        if self.bare_unit:
            return SECONDS[self.bare_unit]
        if self.notation is None or self._holds_sizes:
            return Decimal(1)
        if self._table.notation.unit == "seconds":  # the format says so
            return Decimal(1)
        return None

    def _find_decimal_mark(self) -> str:
        """The decimal mark, "point" or "comma".

        The first number that fits only one mark settles it. If there is none, a number that could
        have two values is an error.
        """
        doubt = None
        for cell, text in self._numbers_with_open_mark():
            with_point = number_value(text, "point")
            with_comma = number_value(text, "comma")
            if with_point == with_comma:
                continue
            if with_point is None:
                return "comma"
            if with_comma is None:
                return "point"
            # 1,234 is always in doubt, but 1.234 only where points are apt to separate thousands.
            if doubt is None and ("," in text or self._table.point_may_group):
                doubt = cell, f"could be {with_point} or {with_comma}"
        if doubt is None:
            return "point"
        cell, complaint = doubt
        raise self._error(cell, f"{complaint}; say which with {self._options.hint('decimal')}")

    def _numbers_with_open_mark(self) -> Iterator[tuple[str, str]]:
        """Each cell that could have either decimal mark, paired with each number in it."""
        for cell, written in self._written.items():
            if _has_open_mark(cell, written.is_clock):
                for term in written.terms:
                    yield cell, term.number

    def _find_clock_meaning(self) -> str:
        """Whether 1:30 is "h:mm" or "m:ss"."""
        if stated := stated_clock(self._heading):
            return stated
        two_field_cells = []
        first_fields = []  # of the clocks with two fields
        hours = []  # of the clocks with three
        for cell, written in self._written.items():
            if not written.is_clock:
                continue
            first, second, *_ = written.terms
            if first.unit != CLOCK_FIELD:
                hours.append(int(second.number))  # the first term is the days
            elif "." in second.number:  # only seconds have fractions
                return "m:ss"
            else:
                two_field_cells.append(cell)
                first_fields.append(int(first.number))

        # Players and timers leave the hours out when, and only when, there are none.
        if hours and 0 not in hours and max(first_fields) < 60:
            example = self._cell_with_unit[CLOCK_FIELD]
            self._options.notes.append(
                f"read {shown(example)} as minutes and seconds, since other "
                f"cells have hours too; if not, use {self._options.hint('clock', 'h:mm')}"
            )
            return "m:ss"
        raise self._error(
            two_field_cells[0],
            "could be hours and minutes, or minutes and seconds; "
            f"say which with {self._options.hint('clock')}",
        )


def _has_open_mark(cell: str, is_clock: bool) -> bool:
    """Whether the cell could have either decimal mark. Stored numbers have a point.

    So have clock times, once they are taken apart.
    """
    return not is_clock and not isinstance(cell, NumberCell)


def _is_surely_time(written: Written) -> bool:
    if len(written.terms) > 1:
        return True
    unit = written.terms[0].unit
    return unit in SECONDS and unit != _MINUTES_OR_MEGABYTES
