"""What a user can say about a file, to settle what its contents leave open."""

import shlex
from dataclasses import dataclass, field

from makespan.cells.text import printable
from makespan.model.errors import InputError, shown
from makespan.readers.registry import FORMATS

CHOICES = {
    "format": tuple(sorted(FORMATS)),
    "decimal": ("point", "comma"),
    "clock": ("h:mm", "m:ss"),
    "total_row": ("drop", "keep"),
}


@dataclass(frozen=True)
class Options:
    """The arguments of `read`, and a place for remarks on how the file was understood."""

    format: str | None = None
    name_column: str | int | None = None
    duration_column: str | int | None = None
    sheet: str | int | None = None
    header: bool | None = None
    decimal: str | None = None
    clock: str | None = None
    total_row: str | None = None
    encoding: str | None = None
    count_column: str | int | None = None
    other_columns: tuple[str, ...] = ()  # these hold constraints, so neither names nor durations
    as_flags: bool = False
    counts_hooks: bool | None = None  # whether the caller adds the time of `Table.suites` itself
    needs_deadline: bool = False  # whether the caller has no machines, and takes a file's deadline
    planned_jobs: int | None = None  # how many jobs a plan that was made from the file has
    notes: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            value = getattr(self, option)
            if value is not None and not (isinstance(value, str) and value in choices):
                raise InputError(f"{option} must be one of {', '.join(choices)}: {shown(value)}")

    @property
    def names_columns(self) -> bool:
        """Whether the user names a column of names or durations, and so takes it for a table."""
        return bool(self.name_column or self.duration_column)

    @property
    def counts_columns(self) -> bool:
        """Whether the user describes a table by position, which a tool's own format would upset."""
        wanted = (self.name_column, self.duration_column)
        return self.header is not None or any(str(column).isdigit() for column in wanted)

    def hint(self, option: str, *values: str | int) -> str:
        """How this user would set `option` to each of `values`, or to any of its choices.

        >>> Options(as_flags=True).hint("total_row"), Options().hint("header", False)
        ('--total-row drop or --total-row keep', 'header=False')
        """
        values = values or CHOICES.get(option, ())
        if not self.as_flags:
            return " or ".join(f"{option}={value!r}" for value in values) or f"{option}=..."
        flag = "--input-format" if option == "format" else "--" + option.replace("_", "-")
        if option == "header":
            return flag if values[0] else "--no-header"
        return " or ".join(f"{flag} {_quoted(str(value))}" for value in values) or flag


def _quoted(value: str) -> str:
    """A value as it is typed in a shell. It may be a heading from the file."""
    return shlex.quote(printable(value))
