"""The form that every format is read into."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from makespan.cells.notation import Notation
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.packed import PackedColumn

SAMPLE = 200  # the rows that layout and columns are judged by


class Number(str):
    """A cell that its format stores as a number, so its point is a decimal point."""

    __slots__ = ()


class SuiteTime(NamedTuple):
    """A suite of tests, and the seconds that it took beyond its `rows` and the suites in it."""

    name: str
    file: str
    rows: range
    beyond: float


@dataclass
class Table:
    """Columns of text, one row a job."""

    columns: list[Sequence[str]]
    place: Callable[[int], str]  # where a row is in the file, as in "line 7"
    headings: list[str] | None = None
    roles: tuple[int | None, int] | None = None  # the name and duration columns, if fixed
    machines: int | None = None
    notation: Notation = Notation.PLAIN  # gives bare numbers their unit
    point_may_group: bool = False  # whether 1.234 could be a whole number here
    has_sheets: bool = False  # whether the file has parts that the option `sheet` chooses among
    is_listing: bool = False  # from `du` or `wc`, whose total lines are no jobs
    has_folders: bool = False  # from `du`, where a folder's line includes the lines inside it
    may_have_totals: bool = True  # false where a tool lists only jobs
    saved: dict[str, Any] | None = field(default=None, repr=False)  # a saved plan's own fields
    # Further columns by heading, such as each test's file. One joins `columns` if it is asked for.
    details: dict[str, Sequence[str]] = field(default_factory=dict, repr=False)
    tests: "Table | None" = field(default=None, repr=False)  # where a job is a file or a package
    suites: Sequence[SuiteTime] = field(default=(), repr=False)
    deadline: int | None = None  # the capacity that a bin packing instance states
    format: str = ""  # the registry's name for it

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def is_plan(self) -> bool:
        """Whether the table is a saved plan, in any format."""
        return self.saved is not None

    @property
    def is_json_plan(self) -> bool:
        """Whether the table is a JSON plan, which also records its rules and claims."""
        return bool(self.saved)

    def label(self, column: int) -> str:
        heading = self.headings[column] if self.headings else ""
        return shown(str(heading)) if heading else str(column + 1)

    def error(self, row: int, column: int, complaint: str) -> InputError:
        """An error that gives the place, the column and the cell."""
        cell = str(self.columns[column][row]).strip()
        return InputError(
            f"{self.place(row)}, column {self.label(column)}: "
            f"{shown(cell) if cell else 'an empty cell'} {complaint}"
        )

    def keep(self, rows: Sequence[int]) -> None:
        """Leave only these rows."""
        place = self.place
        self.place = lambda row: place(rows[row])

        def kept(cells: Sequence[str]) -> Sequence[str]:
            if isinstance(rows, range):
                return cells[rows.start : rows.stop]
            return list(map(cells.__getitem__, rows))

        self.columns = list(map(kept, self.columns))
        self.details = {heading: kept(cells) for heading, cells in self.details.items()}

    def append(self, heading: str, cells: Sequence[str]) -> int:
        """Add a column, and return its index."""
        self.headings = [*(self.headings or [""] * len(self.columns)), heading]
        self.columns.append(cells)
        return len(self.columns) - 1


def transposed(rows: Iterable[Sequence[str]], packed: bool = False) -> list[Sequence[str]]:
    """Rows as columns of one length. Works in batches, too small to wake the garbage collector."""
    new_column = PackedColumn if packed else list[str]
    columns = [new_column()]
    remaining = iter(rows)
    while batch := list(islice(remaining, 256)):
        height, width = len(columns[0]), max(len(columns), *map(len, batch))
        limits.require_shape(height + len(batch), width)
        while len(columns) < width:
            columns.append(new_column())
            columns[-1].extend([""] * height)
        for column, cells in zip_longest(columns, zip_longest(*batch, fillvalue="")):
            column.extend(cells or [""] * len(batch))
    return list(columns)
