"""The form that every format is read into."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice, zip_longest
from typing import NamedTuple

from makespan.cells.notation import Notation
from makespan.model.errors import InputError, shown
from makespan.readers import limits
from makespan.readers.packed import PackedColumn

SAMPLE_ROWS = 200  # a layout or a column is judged by so many of its first rows
_BATCH_ROWS = 256  # so few that a batch does not wake the garbage collector


class NumberCell(str):
    """A cell that its format stores as a number, so its point is a decimal point."""

    __slots__ = ()


class Roles(NamedTuple):
    """Which column has the names, if any, and which the durations, where the format fixes that."""

    names: int | None
    durations: int


class SuiteTime(NamedTuple):
    """A suite of tests, and the seconds that it took beyond its `rows` and the suites in it."""

    name: str
    file: str
    rows: range
    beyond: float


@dataclass(frozen=True)
class SavedJson:
    """What a JSON plan has beside the text of its jobs.

    Attributes:
        fields: Those at the top, without "jobs". Only the form of a few has been checked.
        version: Its `format_version`.
        has_names: False where a job's "name" is only its index.
        integer_names: The rows whose name is a JSON integer.
        fractions: By row, the durations such as "1/3". Their cells hold the nearest floats.
    """

    fields: dict[str, object]
    version: int
    has_names: bool = True
    integer_names: Sequence[int] = ()
    fractions: dict[int, Fraction] = field(default_factory=dict)


class SavedCsv:
    """Marks a table as a CSV or TSV plan."""


@dataclass
class Table:
    """Columns of text, one row a job."""

    columns: list[Sequence[str]]
    place: Callable[[int], str]  # where a row is in the file, as in "line 7"
    headings: list[str] | None = None
    roles: Roles | None = None  # if the format fixes them
    machines: int | None = None
    notation: Notation = Notation.PLAIN  # gives bare numbers their unit
    point_may_group: bool = False  # whether 1.234 could be a whole number here
    has_sheets: bool = False  # whether the file has parts that the option `sheet` chooses among
    is_listing: bool = False  # from `du` or `wc`, whose total lines are no jobs
    has_folders: bool = False  # from `du`, where a folder's line includes the lines inside it
    may_have_totals: bool = True  # false where a tool lists only jobs
    saved: SavedJson | SavedCsv | None = field(default=None, repr=False)  # if it is a saved plan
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
        return isinstance(self.saved, SavedJson)

    @property
    def is_csv_plan(self) -> bool:
        """Whether the table is a CSV or TSV plan, which has nothing but its columns."""
        return isinstance(self.saved, SavedCsv)

    def label(self, column: int) -> str:
        """How a message refers to a column."""
        heading = self.headings[column] if self.headings else ""
        return shown(str(heading)) if heading else str(column + 1)

    def error(self, row: int, column: int, complaint: str) -> InputError:
        """An error that gives the place, the column and the cell."""
        cell = str(self.columns[column][row]).strip()
        content = shown(cell) if cell else "an empty cell"
        where = f"{self.place(row)}, column {self.label(column)}"
        return InputError(f"{where}: {content} {complaint}")

    def keep(self, rows: Sequence[int]) -> None:
        """Leave only these rows."""
        place = self.place
        self.place = lambda row: place(rows[row])

        def kept(cells: Sequence[str]) -> Sequence[str]:
            if isinstance(rows, range):
                return cells[rows.start : rows.stop]
            return [cells[row] for row in rows]

        self.columns = [kept(cells) for cells in self.columns]
        self.details = {heading: kept(cells) for heading, cells in self.details.items()}

    def append(self, heading: str, cells: Sequence[str]) -> int:
        """Add a column, and return its index."""
        headings = self.headings or [""] * len(self.columns)
        self.headings = [*headings, heading]
        self.columns.append(cells)
        return len(self.columns) - 1


def transposed(rows: Iterable[Sequence[str]], packed: bool = False) -> list[Sequence[str]]:
    """Rows as columns of one length."""
    new_column = PackedColumn if packed else list[str]
    columns = [new_column()]
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        height = len(columns[0])
        width = max(len(columns), *map(len, batch))
        limits.require_shape(height + len(batch), width)
        while len(columns) < width:
            columns.append(new_column())
            columns[-1].extend([""] * height)
        batch_columns = zip_longest(*batch, fillvalue="")
        for column, cells in zip_longest(columns, batch_columns):
            column.extend(cells or [""] * len(batch))
    return list(columns)
