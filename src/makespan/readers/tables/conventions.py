"""What a whole column says about its decimal mark, its clock times and its units."""

from decimal import Decimal

from makespan.cells.notation import Notation
from makespan.cells.parsing import BYTES, SECONDS, Written, number_value
from makespan.model.errors import InputError, shown
from makespan.readers.options import CHOICES, Options
from makespan.readers.table import Number, Table
from makespan.readers.tables.time_cells import stated_clock
from makespan.readers.tables.vocabulary import SIZE_WORDS, TIME_WORDS, heading_unit, words


class Conventions:
    """Settles them for one column, or raises an error that names the option that would."""

    def __init__(
        self, table: Table, column: int, written: dict[str, Written], options: Options
    ) -> None:
        self._table, self._column, self._written, self._options = table, column, written, options
        self._heading = table.headings[column] if table.headings else ""
        self._example = {unit: cell for cell in written for _, unit in written[cell].terms}
        self.notation = self._notation()
        self._mark = options.decimal or self._decimal_mark()
        self._clock = (options.clock or self._clock_meaning()) if ":" in self._example else None
        self.bare_unit = self._bare_unit()
        self._bare = self._bare_scale()
        self.portable = self._mark == "point" and not (
            self._clock
            or self._example.keys() - {""} == {"m"}
            or ("" in self._example and self._bare and self.notation)
            or any("," in cell for cell in written)
        )

    def value(self, cell: str) -> Decimal:
        """In seconds, in bytes, or as it stands."""
        terms, is_clock = self._written[cell]
        mark = "point" if is_clock or isinstance(cell, Number) else self._mark
        total = Decimal(0)
        for position, (text, unit) in enumerate(terms):
            number = number_value(text, mark)
            if number is None:
                raise self._error(cell, f"is not a number with a decimal {mark}, as this column's")
            if unit == ":":
                unit = ("hm" if self._clock == "h:mm" else "ms")[position]
            if not unit:
                if self._bare is None and number:
                    raise self._error(cell, "has no unit, though other cells have; give it one")
                total = number * (self._bare or 1)
                is_size = self.bare_unit and self.notation and self.notation.unit == "bytes"
                return total.to_integral_value() if is_size else total
            if self.notation and self.notation.unit == "bytes":
                return (number * BYTES[unit]).to_integral_value()
            total += number * SECONDS[unit]
        return total

    def _error(self, cell: str, complaint: str) -> InputError:
        return self._table.error(
            self._table.columns[self._column].index(cell), self._column, complaint
        )

    def _notation(self) -> Notation | None:
        units = self._example.keys() - {""}
        if not units:
            return None
        sizes = sorted(units & BYTES.keys() - {"m"})
        times = [
            cell
            for cell, (terms, _) in self._written.items()
            if len(terms) > 1 or (terms[0][1] in SECONDS and terms[0][1] != "m")
        ]
        if sizes and times:
            complaint = f"is a size, but {shown(times[0])} in the same column is a time"
            raise self._error(self._example[sizes[0]], complaint)
        if sizes or (not times and self._m_is_mega()):
            is_metric = any(BYTES[unit] % 1000 == 0 for unit in sizes)
            return Notation.METRIC if is_metric else Notation.BINARY
        has_clock = any(is_clock for _, is_clock in self._written.values())
        return Notation.CLOCK if has_clock else Notation.WORDS

    def _m_is_mega(self) -> bool:
        heading = words(self._heading)
        if heading & (SIZE_WORDS | TIME_WORDS):
            return not heading & TIME_WORDS
        return "M" in self._example["m"] and "PT" not in self._example["m"]

    def _bare_unit(self) -> str | None:
        """The heading's unit, where the column mixes bare numbers with units of that kind."""
        unit = heading_unit(self._heading)
        if self.notation is None or "" not in self._example:
            return None
        return unit if unit in (BYTES if self.notation.unit == "bytes" else SECONDS) else None

    def _bare_scale(self) -> Decimal | None:
        """What a number without a unit counts; None if that is unknown."""
        if self.notation and self.bare_unit:
            is_size = self.notation.unit == "bytes"
            return Decimal(BYTES[self.bare_unit]) if is_size else SECONDS[self.bare_unit]
        if self.notation is None or self.notation.unit in ("bytes", self._table.notation.unit):
            return Decimal(1)
        return None

    def _decimal_mark(self) -> str:
        doubtful = None
        for cell, (terms, is_clock) in self._written.items():
            for text, _ in () if is_clock or isinstance(cell, Number) else terms:
                point, comma = (number_value(text, mark) for mark in CHOICES["decimal"])
                if (point is None) != (comma is None):
                    return "comma" if point is None else "point"
                if point != comma and ("," in text or self._table.point_may_group):
                    doubtful = doubtful or (cell, point, comma)
        if doubtful is None:
            return "point"
        cell, point, comma = doubtful
        raise self._error(
            cell, f"could be {point} or {comma}; say which with {self._options.hint('decimal')}"
        )

    def _clock_meaning(self) -> str:
        if stated := stated_clock(self._heading):
            return stated
        clocks = [terms for terms, is_clock in self._written.values() if is_clock]
        short = [terms for terms in clocks if len(terms) == 2]
        hours = [int(terms[1][0]) for terms in clocks if len(terms) > 2]
        if any("." in terms[1][0] for terms in short):
            return "m:ss"
        # Players and timers leave the hours out when, and only when, there are none.
        if hours and all(hours) and all(int(terms[0][0]) < 60 for terms in short):
            self._options.notes.append(
                f"read {shown(self._example[':'])} as minutes and seconds, since other cells "
                f"have hours too; if not, use {self._options.hint('clock', 'h:mm')}"
            )
            return "m:ss"
        raise self._error(
            next(cell for cell, (terms, _) in self._written.items() if terms[0][1] == ":"),
            "could be hours and minutes, or minutes and seconds; "
            f"say which with {self._options.hint('clock')}",
        )
