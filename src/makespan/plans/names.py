"""The names that a saved plan can hold: text and integers."""

from collections.abc import Hashable, Sequence

import numpy as np

from makespan.model.errors import InputError, shown
from makespan.readers.limits import MAX_CELL_LENGTH

_MOST_BITS = 3000  # far more than any id has, and well within what Python converts to text
_NOT_INTEGERS = (bool, np.timedelta64)  # though their classes say that they are


def storable_names(names: Sequence[Hashable]) -> list[str | int]:
    """The names as Python's own `str` and `int`. Raises `InputError` for any other."""
    storable: list[str | int] = []
    for job, name in enumerate(names):
        if type(name) is str and len(name) <= MAX_CELL_LENGTH:  # the usual case, without a call
            storable.append(name)
        else:
            storable.append(_storable(name, job))
    return storable


def _storable(name: Hashable, job: int) -> str | int:
    too_long = f"the name of job {job} is too long to be saved"
    if isinstance(name, str):
        if len(name) > MAX_CELL_LENGTH:
            raise InputError(too_long)
        return str.__str__(name)  # the text itself, also of a member of an Enum
    if isinstance(name, int | np.integer) and not isinstance(name, _NOT_INTEGERS):
        if int(name).bit_length() > _MOST_BITS:
            raise InputError(too_long)
        return int(name)
    raise InputError(
        f"the name of job {job}, {shown(name)}, cannot be saved: "
        "a saved plan's names must be str or int"
    )
