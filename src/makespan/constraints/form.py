"""The forms that a rule takes outside Python: in a JSON plan, in a CSV plan and as a flag.

A JSON plan holds a rule in two parts, either of which may be missing: a *shared* value under
"constraints", and a field in each job. In files and flags, machines count from 1.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, Generic, Protocol, Self, TypeAlias, TypeVar

from makespan.constraints.flags import Flag, FlagReader, JobColumn
from makespan.constraints.json_numbers import read_fraction
from makespan.constraints.values import Groups, Quantity, Rules, labels_by_job, overlap
from makespan.model.arguments import non_negative
from makespan.model.errors import InputError, shown

Value = TypeVar("Value", covariant=True)
# The cells of a CSV plan under each heading, one for each job.
CsvColumns: TypeAlias = dict[str, list[str]]

# The first version of the JSON format with lists of labels, fractions, and jobs without names.
LIBRARY_VERSION = 3


class Recorded:
    """What a JSON plan records of one rule. None of it has been checked.

    Attributes:
        shared: The value under "constraints", or None.
        column: The rule's field in the jobs.
    """

    def __init__(
        self, shared: object, column: JobColumn, machines: int | None, version: int
    ) -> None:
        self.shared = shared
        self.column = column
        self._machines = machines
        self._version = version

    def number(self, value: object, what: str) -> Quantity:
        """A number of at least 0 from within the shared value."""
        return recorded_number(value, what, self._version)

    def per_machine(self, values: object, what: str) -> list[Quantity]:
        """A list with such a number for each machine."""
        if not isinstance(values, list) or len(values) != self._machines:
            raise InputError(f"{what} must be a list with one number for each machine")
        return [self.number(value, f"each number in {what}") for value in values]


def recorded_number(value: object, what: str, version: int) -> Quantity:
    """A value from a plan of this version, which must be a number of at least 0."""
    if isinstance(value, str) and version >= LIBRARY_VERSION:
        fraction = read_fraction(value)
        value = value if fraction is None else fraction
    non_negative(value, what)
    assert isinstance(value, Quantity)
    return value


def mapping(value: object, what: str) -> dict[str, object]:
    """A value from a plan, which must be a JSON object."""
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a mapping, not {shown(value)}")
    return value


class CsvReader(Protocol):
    """The columns of a CSV plan. What holds for a machine or a group stands beside each job."""

    def has(self, heading: str) -> bool:
        """Whether the plan has this column."""

    def per_machine(self, heading: str, idle: int) -> list[Quantity]:
        """Each machine's number. One that has no job is given `idle`."""

    def groups(self, heading: str) -> Groups:
        """The jobs that have each label."""

    def per_group(self, heading: str, groups: Groups, noun: str) -> list[Quantity]:
        """Each group's number. `noun` is what a message calls a group."""


class Form(ABC, Generic[Value]):
    """One keyword's value, with jobs by index, and how it is written and read.

    Attributes:
        argument: The keyword.
        flag: Its option on the command line.
        since_version: The first `format_version` with this rule.
        is_shared: Whether a JSON plan has a value for it under "constraints".
        job_key: The name of its field in each job, if it has one.
        limits_plans: False for what only ranks plans of one makespan, and so cannot be broken.
        refers_to: Other keywords without which this one means nothing.
        counts_machines: Whether its flag lists one number for each machine.
        needs_csv_columns: Whether the times of a CSV plan make no sense without its columns.
        compared_with: Where `makespan check` finds the truth about its field in each job.
    """

    argument: ClassVar[str]
    flag: ClassVar[Flag]
    since_version: ClassVar[int] = 2
    is_shared: ClassVar[bool] = True
    job_key: ClassVar[str | None] = None
    limits_plans: ClassVar[bool] = True
    refers_to: ClassVar[tuple[str, ...]] = ()
    counts_machines: ClassVar[bool] = False
    needs_csv_columns: ClassVar[bool] = False
    compared_with: ClassVar[str] = "file of jobs"

    def __init__(self, value: Value) -> None:
        self.value = value

    @classmethod
    def of(cls, rules: Rules) -> Self | None:
        """The form of this rule with its value in `rules`, or None if it is not there."""
        return cls(rules[cls.argument]) if cls.argument in rules else None

    @classmethod
    def noun(cls) -> str:
        """What a report calls the rule."""
        if cls.job_key is not None and cls.flag.noun is not None:
            return cls.flag.noun
        return cls.argument

    def version(self) -> int:
        """The lowest `format_version` that holds this value, its fractions aside."""
        return self.since_version

    def shared(self) -> object:
        """Its value under "constraints"."""
        return self.value

    def job_fields(self) -> Mapping[int, object]:
        """The value of its field, for each job that has one."""
        return {}

    @classmethod
    @abstractmethod
    def from_json(cls, recorded: Recorded) -> Value:
        """Raises `InputError` if what is recorded has the wrong form."""

    def kept_in_csv(self) -> Value | None:
        """What a CSV plan keeps of the value. Most rules only restrict where jobs go, and are lost.

        It must never be stricter than the whole, so that a bound for it is true of the whole.
        """
        return None

    def csv_columns(self, assignment: list[int], as_time: Callable[[Quantity], str]) -> CsvColumns:
        """The columns that hold what is kept."""
        return {}

    @classmethod
    def from_csv(cls, reader: CsvReader) -> Value | None:
        """The value, if the plan has its columns."""
        return None

    @classmethod
    @abstractmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> Value:
        """`texts` is what was typed after each use of the flag. Most flags have just one."""

    @classmethod
    def named_columns(cls, text: str) -> Sequence[str]:
        """The columns that one use of the flag names. They hold neither names nor durations."""
        return ()

    def fitted_to(self, machines: int, is_certain: bool) -> Value:
        """A flag's value for a plan that shows so many machines, and may have further idle ones."""
        return self.value

    def remark(self, moved_jobs: int) -> str | None:
        """What `makespan check` says of a rule that it cannot verify."""
        return None


class SwitchForm(Form[bool]):
    """A rule that is on or off."""

    @classmethod
    def from_json(cls, recorded: Recorded) -> bool:
        return bool(recorded.shared)

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> bool:
        return True


class ColumnForm(Form[Value]):
    """A rule that is one column, which reads alike in a file of jobs and in a JSON plan."""

    is_shared = False

    @classmethod
    @abstractmethod
    def from_column(cls, column: JobColumn) -> Value:
        """The value that the column holds."""

    @classmethod
    def from_json(cls, recorded: Recorded) -> Value:
        return cls.from_column(recorded.column)

    @classmethod
    def from_flag(cls, texts: Sequence[str], reader: FlagReader) -> Value:
        return cls.from_column(reader.column(texts[0]))

    @classmethod
    def named_columns(cls, text: str) -> Sequence[str]:
        return [text]


class GroupsForm(ColumnForm[Groups]):
    """Groups of jobs. Each job has the label of its group."""

    def version(self) -> int:
        return LIBRARY_VERSION if overlap(self.value) else self.since_version

    def job_fields(self) -> Mapping[int, object]:
        return labels_by_job(self.value.by_label())

    @classmethod
    def from_column(cls, column: JobColumn) -> Groups:
        return column.groups()


def from_one(machine_of: Mapping[int, int]) -> dict[int, int]:
    """Each job's machine as a file has it."""
    return {job: machine + 1 for job, machine in machine_of.items()}
