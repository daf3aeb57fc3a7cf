"""Reads the arguments of rules, in whichever containers a caller has them."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Protocol, TypeAlias, TypeGuard

import numpy as np

from makespan._core import concatenate_lists, copy_integers, is_within
from makespan.constraints.values import Groups, Labelled, Quantity
from makespan.model.arguments import whole_number
from makespan.model.arrays import Indices
from makespan.model.errors import InputError, shown, term
from makespan.model.jobs import as_column, wrong_length
from makespan.model.loads import NumberArray
from makespan.model.numbers import Numbers, checked_numbers
from makespan.model.primitives import Pairs
from makespan.model.workload import Workload

# Values that have not been checked. Integers that come in an array stay in one, for speed.
Unchecked: TypeAlias = list[object] | NumberArray


class _PandasIndex(Protocol):
    def __len__(self) -> int: ...
    def tolist(self) -> list[object]: ...
    def isin(self, values: Iterable[object]) -> NumberArray: ...


class _PandasSeries(Protocol):
    index: _PandasIndex
    ndim: int

    def tolist(self) -> list[object]: ...


def _is_from_pandas(value: object) -> TypeGuard[_PandasSeries]:
    return hasattr(type(value), "iloc")


def _is_integer_array(value: object, dimensions: int) -> TypeGuard[NumberArray]:
    return type(value) is np.ndarray and value.ndim == dimensions and value.dtype.kind == "i"


def is_scalar(value: object) -> bool:
    """Whether the value is one thing and no collection. Text is one thing."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return True
    return getattr(value, "ndim", 1) == 0


def as_list(value: object, expected: str) -> list[object]:
    """The items of a collection that is neither text nor a mapping."""
    if type(value) is list:
        return value
    if is_scalar(value) or isinstance(value, Mapping):
        raise InputError(f"{expected}, not {shown(value)}")
    if hasattr(value, "tolist"):
        return list(value.tolist())
    assert isinstance(value, Iterable)
    return list(value)


def flattened(lists: list[object], expected: str) -> tuple[Unchecked, Indices]:
    """The items of all the lists, and the number of the list that each is from."""
    joined = concatenate_lists(lists)
    if joined is not None:
        items, numbers = joined
        return items, np.frombuffer(numbers, np.int32)
    arrays = [array for array in lists if _is_integer_array(array, dimensions=1)]
    if len(arrays) == len(lists):
        lengths = [len(array) for array in arrays]
        sources = np.arange(len(arrays), dtype=np.int32).repeat(lengths)
        return np.concatenate(arrays, dtype=np.int64), sources
    return flattened([as_list(items, expected) for items in lists], expected)


def job_groups(value: object, workload: Workload, argument: str) -> Pairs:
    """Each job of a list of groups, with the number of its group. The numbers rise."""
    jobs: Unchecked
    if _is_integer_array(value, dimensions=2):
        count, size = value.shape
        jobs = value.ravel()
        numbers: Indices = np.arange(count, dtype=np.int32).repeat(size)
    else:
        label = term(argument)
        groups = as_list(value, f"{label} must be a list of groups of jobs")
        jobs, numbers = flattened(groups, f"each group in {label} must be a list of jobs")
    return Pairs(workload.indices(jobs, argument), numbers)


def numbered_groups(pairs: Pairs) -> Groups:
    """The groups that have jobs, each in order and labelled by its number from 1."""
    members: dict[int, set[int]] = {}
    for job, group in zip(pairs.jobs.tolist(), pairs.others.tolist(), strict=True):
        members.setdefault(group, set()).add(job)
    return Labelled({str(group + 1): sorted(members[group]) for group in sorted(members)})


def job_mapping(value: object, expected: str) -> tuple[list[object], list[object]]:
    """The keys and the values of a mapping or a pandas Series."""
    if isinstance(value, Mapping):
        return list(value), list(value.values())
    if not _is_from_pandas(value) or value.ndim != 1:
        raise InputError(f"{expected}, not {shown(value)}")
    return value.index.tolist(), value.tolist()


def is_by_name(value: object, workload: Workload, what: str) -> bool:
    """Whether this is a mapping, or a pandas Series whose index is not simply the positions.

    Sorting or filtering a data frame parts its index from its order. A Series with an entry for
    each job is refused where either could be meant, since the wrong one would go unnoticed.
    """
    if not _is_from_pandas(value):
        return isinstance(value, Mapping)
    index = value.index
    has_default_index = getattr(index, "start", None) == 0 and getattr(index, "step", None) == 1
    has_every_job = value.ndim == 1 and len(index) == workload.jobs > 0
    if has_every_job and _could_mean_either(index, has_default_index, workload):
        raise InputError(
            f"{what} is a Series whose index differs from the jobs'; pass its .to_numpy() to match "
            "them by position, or its .to_dict() to match them by its index"
        )
    return not has_default_index


def _could_mean_either(index: _PandasIndex, is_default: bool, workload: Workload) -> bool:
    names = workload.names
    positions = range(workload.jobs)
    if names is None:
        return not is_default and index.tolist() != list(positions)
    if not is_default:
        return not index.isin(names).any()
    # The names may be these same row numbers, in another order.
    are_row_numbers = all(type(name) is int and name in positions for name in names)
    return are_row_numbers and names != tuple(positions)


def one_number(value: object, label: str) -> Quantity:
    """A checked number of at least 0."""
    if type(value) is int and value >= 0:
        return value
    checked = checked_numbers([value], lambda _: label)
    number: Quantity = checked[0] if isinstance(checked, list) else checked.item()
    return number


def per_machine(value: object, machines: int, label: str) -> list[Quantity]:
    """One such number for each machine."""
    column = as_column(value, label)
    if len(column) != machines:
        raise wrong_length(label, len(column), machines, "machine")
    numbers: list[Quantity]
    if isinstance(column, np.ndarray) and column.dtype.kind in "iuf":
        numbers = column.tolist()
    else:
        numbers = list(column)
    # Checking a million numbers one by one would take seconds.
    are_plain = set(map(type, numbers)) <= {int, float}
    if are_plain and all(0 <= number < math.inf for number in numbers):
        return numbers
    return [one_number(number, f"{label}[{machine}]") for machine, number in enumerate(column)]


def per_job(
    value: object, workload: Workload, argument: str, what: str, default: int | None = None
) -> Numbers:
    """A checked number for each job, from a sequence in the jobs' order or a mapping by name."""
    if is_by_name(value, workload, what):
        value = _in_job_order(value, workload, argument, what, default)
    column = as_column(value, what)
    if len(column) != workload.jobs:
        raise wrong_length(what, len(column), workload.jobs, "job")
    return checked_numbers(column, lambda job: f"{what} for {workload.job(job)}")


def _in_job_order(
    by_name: object, workload: Workload, argument: str, what: str, default: int | None
) -> list[object]:
    references, numbers = job_mapping(by_name, f"{term(argument)} must have one number a job")
    jobs = workload.indices(references, argument)
    ordered: list[object] = [default] * workload.jobs
    for job, number in zip(jobs.tolist(), numbers, strict=True):
        ordered[job] = number
    if default is None and len(numbers) < workload.jobs:
        missing = next(job for job, number in enumerate(ordered) if number is None)
        raise InputError(f"{what} by {workload.job(missing)} is not given")
    return ordered


def machine_numbers(values: Unchecked, label: Callable[[int], str], most: int) -> Indices:
    """Whole numbers from 0 to `most`. `label` says what the one at a place is."""
    if isinstance(values, np.ndarray):
        values = values.tolist()
    numbers = np.empty(len(values), np.int64)
    if copy_integers(values, numbers) and is_within(numbers, most + 1):
        return numbers.astype(np.int32)
    for place, value in enumerate(values):
        if isinstance(value, np.integer) and 0 <= value <= most:
            numbers[place] = value  # spares the making of a label
        else:
            numbers[place] = whole_number(value, label(place), 0, most)
    return numbers.astype(np.int32)
