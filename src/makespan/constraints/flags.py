"""How a rule declares its flag, and what it may ask of the command line in order to read it."""

from enum import Enum, auto
from typing import Protocol

from makespan.constraints.values import Groups, Measured, Quantity, Rules
from makespan.model.errors import InputError, shown


class FlagKind(Enum):
    """What follows a flag, and what a second use of it means."""

    SWITCH = auto()
    WHOLE_NUMBER = auto()
    TEXT = auto()  # a second use replaces the first
    ONCE = auto()  # a second use is refused, as a user may expect it to add to the first
    REPEATED = auto()


class Flag:
    """A rule's option on the command line.

    Attributes:
        name: Such as "--pin-column".
        metavar: What --help shows after it.
        noun: What `makespan check` calls the rule. It takes only the flags that have one.
    """

    def __init__(
        self, usage: str, help: str, kind: FlagKind = FlagKind.TEXT, noun: str | None = None
    ) -> None:
        self.name, _, self.metavar = usage.partition(" ")
        self.help = help
        self.kind = kind
        self.noun = noun


class JobColumn(Protocol):
    """One column of a file of jobs, or one field of the jobs of a JSON plan.

    Machines count from 1 in the file, and from 0 here. A job whose cell is empty is left out of a
    mapping or of the groups.
    """

    def machines(self, may_be_gone: bool = False) -> dict[int, int]:
        """One machine for each job. With `may_be_gone`, it need not be one of the plan's."""

    def machine_sets(self) -> dict[int, list[int]]:
        """Some machines for each job."""

    def groups(self) -> Groups:
        """The jobs that have each label."""

    def numbers(self, per_job: int) -> list[list[Quantity]]:
        """A list of `per_job` numbers for every job."""

    def filled(self) -> list[bool]:
        """Whether each job's cell holds anything."""


class QuantityColumn(Protocol):
    """A column of numbers that may have a unit, such as each job's memory."""

    def heading(self) -> str:
        """Its heading, or nothing if the file has none."""

    def measured(self) -> Measured:
        """The number of each job."""

    def limit(self, text: str, flag: str) -> Quantity:
        """A limit on their sum, as it was typed after `flag`."""

    def as_duration(self, number: Quantity, flag: str) -> Quantity:
        """One of its numbers in the unit of the jobs' durations."""

    def place(self, job: int) -> str:
        """Where the job is in the file."""

    def error(self, job: int, complaint: str) -> InputError:
        """The error for the job's cell."""


class FlagReader(Protocol):
    """The file of jobs and the other options, against which a flag is read."""

    @property
    def rules(self) -> Rules:
        """The rules that the file records, and those of the flags that have been read so far."""

    def typed(self, argument: str) -> str | None:
        """What was typed after the flag of another rule."""

    def column(self, name: str) -> JobColumn:
        """The column with this heading or position."""

    def quantities(self, name: str, empty: str = "") -> QuantityColumn:
        """The column with this heading or position as numbers. An empty cell reads as `empty`."""

    def duration(self, text: str, flag: str) -> Quantity:
        """An amount in the unit of the jobs' durations."""

    def amount(self, text: str, flag: str, notation: object, of: str) -> Quantity:
        """An amount in the unit of the notation with this name. `of` says what has that unit."""

    def machines_in(self, path: str) -> dict[int, int]:
        """The machine that another file gives each job."""


def items(text: str) -> list[str]:
    """The parts of a list such as 1,2,3. With semicolons, commas are decimal marks."""
    for separator in ";,":
        if separator in text:
            return text.split(separator)
    return text.split() or [""]


def sides(text: str, flag: str) -> tuple[str, str]:
    """The column and the value in a text such as memory=80G."""
    column, _, value = text.rpartition("=")
    if not column.strip() or not value.strip():
        raise InputError(f"{flag}: {shown(text)} must have a column, then =, then its value")
    return column.strip(), value.strip()
