"""The array types that the kernels take: contiguous, one-dimensional, of exactly these dtypes."""

from collections.abc import Hashable
from typing import TypeAlias, TypeVar

import numpy as np

Times: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
Indices: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int32]]
Keys: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.uint64]]
Floats: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.float64]]
Mask: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.bool_]]

Value = TypeVar("Value", bound=Hashable)

MAX_TIME = 2**63 - 1


def filled(length: int, value: int) -> Indices:
    """What `np.full` gives, in a third of its time, which shows in a small call."""
    array = np.empty(length, np.int32)
    array.fill(value)
    return array


def exact_sum(values: Times) -> int:
    """The sum in Python's integers, for values whose total may pass 64 bits."""
    total: int = sum(values.tolist())
    return total


def numbered_values(values: list[Value]) -> tuple[list[Value], Indices]:
    """The distinct values in the order in which they first come, and each value's place there."""
    distinct = list(dict.fromkeys(values))
    if len(distinct) == len(values):
        return distinct, np.arange(len(values), dtype=np.int32)
    place_of = {value: place for place, value in enumerate(distinct)}
    return distinct, np.array([place_of[value] for value in values], np.int32)


def numbered(is_kept: Mask) -> Indices:
    """Number the kept places from 0, in their order, and give the others -1."""
    numbers = is_kept.cumsum(dtype=np.int32) - np.int32(1)
    return np.where(is_kept, numbers, np.int32(-1))
