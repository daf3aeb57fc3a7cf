"""What a user can say about a file, to settle what its contents leave open."""

import shlex
from dataclasses import dataclass, field

from makespan.cells.text import printable
from makespan.model.errors import InputError, shown
from makespan.readers.formats import FORMATS

# The options that take one of a few words.
CHOICES = {
    "format": tuple(sorted(FORMATS)),
    "decimal": ("point", "comma"),
    "clock": ("h:mm", "m:ss"),
    "total_row": ("drop", "keep"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read one file, and a place for notes on how it was understood."""

    # The arguments of `makespan.read`, which describes them.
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

    # What a command knows besides.
    other_columns: tuple[str, ...] = ()  # these hold rules, so neither names nor durations
    as_flags: bool = False  # whether hints name flags, and not keyword arguments
    counts_hooks: bool | None = None  # whether the caller adds the time of `Table.suites` itself
    needs_deadline: bool = False  # whether the caller has no machines, and takes a file's deadline
    planned_jobs: int | None = None  # how many jobs a plan that was made from the file has

    notes: list[str] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            value = getattr(self, option)
            is_choice = isinstance(value, str) and value in choices
            if value is not None and not is_choice:
                raise InputError(f"{option} must be one of {', '.join(choices)}: {shown(value)}")

    @property
    def names_columns(self) -> bool:
        """Whether the user names a column of names or durations, and so takes it for a table."""
        return bool(self.name_column or self.duration_column)

    @property
    def is_positional(self) -> bool:
        """Whether the user describes a table by position, which a tool's own format would upset."""
        if self.header is not None:
            return True
        return str(self.name_column).isdigit() or str(self.duration_column).isdigit()

    def hint(self, option: str, *values: str | int) -> str:
        """How this user would set `option` to each of `values`, or to any of its choices.

        >>> Options(as_flags=True).hint("total_row"), Options().hint("header", False)
        ('--total-row drop or --total-row keep', 'header=False')
        """
        if not values:
            values = CHOICES.get(option, ())
        if self.as_flags:
            return _flag_hint(option, values)
        if not values:
            return f"{option}=..."
        return " or ".join(f"{option}={value!r}" for value in values)


def _flag_hint(option: str, values: tuple[str | int, ...]) -> str:
    if option == "header":
        return "--header" if values[0] else "--no-header"
    if option == "format":
        option = "input_format"
    flag = "--" + option.replace("_", "-")
    if not values:
        return flag
    return " or ".join(f"{flag} {_quoted(value)}" for value in values)


def _quoted(value: str | int) -> str:
    """A value as it is typed in a shell. It may be a heading from the file."""
    return shlex.quote(printable(str(value)))
