"""Takes the containers that callers pass apart into durations and names.

pandas, polars, Arrow and PyTorch are never imported. Their containers are recognised by the methods
that they have, which is why such a value has the type `Any` here.
"""

from collections.abc import Hashable, Iterable, KeysView, Mapping, Set
from typing import Any, TypeAlias

import numpy as np

from makespan.model.errors import InputError, counted, shown

MAX_JOBS = 2_000_000_000  # a job's index must fit in 32 bits
_PLAIN_COLUMNS = (list, tuple, np.ndarray)

# A caller's values, whose types are not yet checked.
AnyArray: TypeAlias = np.ndarray[Any, Any]
Column: TypeAlias = list[Any] | tuple[Any, ...] | AnyArray
Names: TypeAlias = tuple[Hashable, ...] | None


def split_jobs(jobs: Any, names: Any) -> tuple[Column, Names]:
    """Return the durations, not yet checked, and one name for each if there are names."""
    if type(jobs) is list and names is None and len(jobs) <= MAX_JOBS:  # the usual small call
        return jobs, None
    if type(jobs) not in _PLAIN_COLUMNS:
        if isinstance(jobs, Mapping):
            if names is not None:
                raise InputError("names cannot be given with a mapping: its keys are the names")
            return list(jobs.values()), tuple(jobs)
        if names is None and _is_labelled_series(jobs):
            names = jobs.index
    durations = as_column(jobs, "jobs")
    if names is None:
        return durations, None
    _require_ordered(names, "names")
    names = _python_values(names)
    if len(names) != len(durations):
        raise wrong_length("names", len(names), len(durations), "job")
    return durations, names


def wrong_length(what: str, length: int, wanted: int, noun: str) -> InputError:
    """The error for an argument that should have one entry for each job, or each machine."""
    entries = counted(length, "entry", "entries")
    return InputError(f"{what} has {entries} for {counted(wanted, noun)}")


def as_column(values: Any, argument: str) -> Column:
    """Return `values` as a list, a tuple or a 1-D array, sharing its memory where it can."""
    column: Column
    if type(values) in _PLAIN_COLUMNS:
        column = values
    elif _defines(values, "__array__") or _defines(values, "__dlpack__"):
        column = _as_array(values, argument)
    else:
        _require_ordered(values, argument)
        _require_short(values, argument)
        is_buffer = isinstance(values, memoryview)
        column = _as_array(values, argument) if is_buffer else list(values)
    if isinstance(column, np.ndarray) and column.ndim != 1:
        raise InputError(f"{argument} must be one-dimensional, not of shape {column.shape}")
    _require_short(column, argument)
    return column


def _python_values(names: Any) -> tuple[Hashable, ...]:
    """Names from an array as Python's own values, by which a caller can refer to the jobs."""
    if isinstance(names, np.ndarray) and names.dtype.kind in "mM" and names.ndim == 1:
        # `tolist` would give bare integers for units that Python's times cannot hold.
        values = names.tolist()
        if any(type(value) is int for value in values):
            return tuple(names)
        return tuple(values)
    if _defines(names, "to_pylist"):  # an Arrow array
        return tuple(names.to_pylist())
    if hasattr(names, "tolist"):
        names = names.tolist()
    values = tuple(names)
    if values and _defines(values[0], "as_py"):  # Arrow's scalars
        return tuple(value.as_py() if _defines(value, "as_py") else value for value in values)
    return values


def _defines(value: object, attribute: str) -> bool:
    """Asks the class, since a Series also offers each of its labels as an attribute."""
    return hasattr(type(value), attribute)


def _is_labelled_series(jobs: Any) -> bool:
    """Whether this is a pandas Series with other labels than the default, its positions."""
    if not _defines(jobs, "iloc") or jobs.ndim != 1:
        return False
    index = jobs.index
    is_default = _defines(index, "step") and index.start == 0 and index.step == 1
    return not is_default


def _require_ordered(values: object, argument: str) -> None:
    if isinstance(values, Set) and not isinstance(values, KeysView):
        raise InputError(f"{argument} cannot be a set, which has no order: pass a list")
    is_scalar = not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0
    if is_scalar or isinstance(values, str | bytes | bytearray | Mapping):
        raise InputError(f"{argument} must be a sequence or an array, not {shown(values)}")


def _require_short(values: Any, argument: str) -> None:
    try:
        fits = not hasattr(values, "__len__") or len(values) <= MAX_JOBS
    except OverflowError:
        fits = False
    if not fits:
        raise InputError(f"{argument} is too long: the limit is {MAX_JOBS:,}")


def _as_array(values: Any, argument: str) -> AnyArray:
    is_masked_array = _defines(values, "filled")
    if is_masked_array and values.ndim == 1 and np.any(values.mask):
        raise InputError(f"{argument} has a masked value at index {np.argmax(values.mask)}")
    try:
        if _defines(values, "detach"):  # a tensor, which may track gradients
            values = values.detach()
            if "bfloat16" in str(getattr(values, "dtype", "")):
                values = values.float()
        if not _defines(values, "__array__") and _defines(values, "__dlpack__"):
            return np.from_dlpack(values)
        return np.asarray(values)
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # Each library has errors of its own, and a panic in polars is not even an Exception.
    except BaseException as error:
        if _defines(values, "to_list"):  # a column of a type that NumPy lacks, such as Int128
            return np.fromiter(values.to_list(), object)
        raise InputError(f"{argument} cannot be read as an array on the CPU: {error}") from None
