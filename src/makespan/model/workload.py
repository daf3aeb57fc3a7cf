"""A caller's jobs: checked, named, and scaled to integers."""

from collections.abc import Hashable, Iterable
from typing import TypeGuard

import numpy as np

from makespan._core import checked_total, copy_integers, is_within
from makespan.model.arrays import Indices, Times
from makespan.model.errors import VOCABULARY, InputError, shown, term
from makespan.model.jobs import split_jobs
from makespan.model.loads import NumberArray
from makespan.model.numbers import Numbers, as_python, checked_numbers
from makespan.model.scaling import Scaled, scale

# In place of a job's index: no job has this name, or several have.
_UNKNOWN = -1
_AMBIGUOUS = -2
EXACT_IN_FLOAT = 2**53  # a float holds every integer below this


class Workload:
    """The jobs in input order, and any other times that must share their integer scale.

    Attributes:
        jobs: How many there are.
        names: One for each job, or None.
        durations: A checked copy of the caller's own numbers.
    """

    __slots__ = ("_index_of", "_scaled", "_times", "durations", "jobs", "names")

    def __init__(self, jobs: object, names: object = None) -> None:
        durations, self.names = split_jobs(jobs, names)
        self.durations = self._times = checked_numbers(durations, self._label)
        self.jobs = len(durations)
        self._scaled: Scaled | None = None
        self._index_of: dict[Hashable, int] | None = None

    @property
    def scaled(self) -> Scaled:
        """The durations as integer ticks, followed by the times that were added."""
        if self._scaled is None:
            self._scaled = scale(self._times)
        return self._scaled

    def add_times(self, times: Numbers, argument: str) -> slice:
        """Put further times on the durations' scale. Returns their place in `scaled`."""
        first = len(self._times)
        self._times = _joined(self._times, times, argument)
        self._scaled = None
        return slice(first, len(self._times))

    def job(self, index: int) -> str:
        """How a message refers to a job."""
        vocabulary = VOCABULARY.get()
        if vocabulary is not None:
            return vocabulary.job(index)
        if self.names is None:
            return f"job {index}"
        return f"job {shown(self.names[index])}"

    def indices(
        self, references: Iterable[object], argument: str, may_be_gone: bool = False
    ) -> Indices:
        """The jobs that `argument` refers to: by name, or by index where jobs have no names.

        An array must be of integers. With `may_be_gone`, a reference to no job gives -1.
        """
        if isinstance(references, np.ndarray):
            if self.names is None and is_within(references.astype(np.int64), self.jobs):
                return references.astype(np.int32)
            references = references.tolist()
        given = references if type(references) is list else list(references)
        found = np.empty(len(given), np.int64)
        are_indices = self.names is None and copy_integers(given, found)
        if not are_indices:
            found[:] = self._looked_up(given)
        if not is_within(found, self.jobs):
            self._mark_gone(given, found, argument, may_be_gone)
        return found.astype(np.int32)

    def _looked_up(self, references: list[object]) -> list[int]:
        if self.names is None:
            return [job if _is_index(job, self.jobs) else _UNKNOWN for job in references]
        try:
            if self._index_of is None:
                self._index_of = _index_by_name(self.names)
            return [self._index_of.get(job, _UNKNOWN) for job in references]
        except TypeError:  # a name or a reference cannot be hashed, so find out which
            if len(references) <= 1:
                return [_UNKNOWN]
            return [self._looked_up([job])[0] for job in references]

    def _mark_gone(
        self, references: list[object], found: Times, argument: str, may_be_gone: bool
    ) -> None:
        """Put -1 in `found` for each job that may be gone, and refuse any other that is none."""
        is_no_job = (found < 0) | (found >= self.jobs)
        for place in np.flatnonzero(is_no_job).tolist():
            reference = references[place]
            if self.names is None:
                could_be_a_job = _is_index(reference, 2**63)
            else:
                could_be_a_job = found[place] == _UNKNOWN
            if not (may_be_gone and could_be_a_job):
                raise self._not_a_job(reference, argument, found[place] == _AMBIGUOUS)
        found[is_no_job] = _UNKNOWN

    def _not_a_job(self, reference: object, argument: str, is_ambiguous: bool) -> InputError:
        start = f"{term(argument)} refers to"
        job = shown(reference)
        if self.names is None:
            return InputError(
                f"{start} an unknown job, {job}: "
                f"the {self.jobs:,} jobs have no names, and their indices count from 0"
            )
        if is_ambiguous:
            return InputError(f"{start} {job}, which names more than one job")
        return InputError(f"{start} an unknown job, {job}")

    def _label(self, index: int) -> str:
        return f"the duration of {self.job(index)}"


def _index_by_name(names: tuple[Hashable, ...]) -> dict[Hashable, int]:
    index_of = dict(zip(names, range(len(names)), strict=True))
    if len(index_of) < len(names):
        for index, name in enumerate(names):
            if index_of[name] != index:
                index_of[name] = _AMBIGUOUS
    return index_of


def _is_index(value: object, count: int) -> TypeGuard[int]:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        return False
    return bool(0 <= value < count)


def _joined(first: Numbers, second: Numbers, argument: str) -> Numbers:
    """Both in one of the three forms, with nothing rounded."""
    if isinstance(first, list) or isinstance(second, list):
        return as_python(first) + as_python(second)
    joined: NumberArray = np.concatenate((first, second))
    if joined.dtype.kind == "i" and checked_total(joined) is None:
        raise InputError(f"with {term(argument)}, the total is too large for 64 bits")
    if first.dtype == second.dtype or joined.max(initial=0) < EXACT_IN_FLOAT:
        return joined
    return as_python(first) + as_python(second)
