"""The names that a saved plan can hold: text and integers."""

from collections.abc import Hashable, Sequence

import numpy as np

from makespan.model.errors import InputError, shown
from makespan.readers.limits import MAX_CELL_LENGTH

_MOST_BITS = 3000  # far more than any id has, and well within what Python converts to text


def storable_names(names: Sequence[Hashable]) -> list[str | int]:
    """The names as Python's own `str` and `int`. Raises `InputError` for any other."""
    return [
        name if type(name) is str and len(name) <= MAX_CELL_LENGTH else _storable(name, job)
        for job, name in enumerate(names)
    ]


def _storable(name: Hashable, job: int) -> str | int:
    if isinstance(name, str):
        if len(name) <= MAX_CELL_LENGTH:
            return str.__str__(name)  # the text itself, also of a member of an Enum
    elif isinstance(name, bool | np.timedelta64) or not isinstance(name, int | np.integer):
        raise InputError(
            f"the name of job {job}, {shown(name)}, cannot be saved: "
            "a saved plan's names must be str or int"
        )
    elif int(name).bit_length() <= _MOST_BITS:
        return int(name)
    raise InputError(f"the name of job {job} is too long to be saved")
