"""`makespan.read`, and the `Problem` that it returns."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Problem:
    """The jobs in a file.

    Attributes:
        durations: One for each job, in the file's order. The array is int64 for whole numbers and
            otherwise float64, or of `Decimal` where a float would lose digits that count.
        names: One for each job, or None. They may repeat.
        machines: The number that the file states, or None.
        unit: "seconds", "bytes", or None for bare numbers.
        notes: What was assumed in reading the file, such as that a row is a title, in words.
    """

    durations: np.ndarray[tuple[int, ...], np.dtype[Any]]
    names: tuple[str, ...] | None
    machines: int | None
    unit: str | None
    notes: tuple[str, ...] = ()


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    name_column: str | int | None = None,
    duration_column: str | int | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    clock: str | None = None,
    total_row: str | None = None,
    encoding: str | None = None,
    count_column: str | int | None = None,
) -> Problem:
    """Read jobs from a file, or from standard input if `path` is "-".

    Everything is found from the contents. Where they leave a doubt, the `InputError` names the
    argument that settles it.

    Args:
        format: A name from the table of formats in the manual, such as csv, json, du or junit.
        name_column: A heading, or a position from 1.
        duration_column: Likewise, or "end-start" for the difference of two columns.
        count_column: The column that says how many equal jobs each row stands for.
        sheet: A workbook's sheet, by name or by position from 1; or the key of a list in JSON.
        header: Whether a table has a row of headings.
        decimal: "point" or "comma": the mark before the fraction.
        clock: "h:mm" or "m:ss": what 1:30 means.
        total_row: "drop" or "keep" a row that looks like a total.
        encoding: The text encoding, if it is none of UTF-8, UTF-16 and Windows-1252.
    """
    # Imported here, so that `import makespan` does not pay for the readers.
    from makespan.readers.load import load
    from makespan.readers.options import Options

    options = Options(
        format=format,
        name_column=name_column,
        duration_column=duration_column,
        sheet=sheet,
        header=header,
        decimal=decimal,
        clock=clock,
        total_row=total_row,
        encoding=encoding,
        count_column=count_column,
    )
    jobs = load(path, options)
    return Problem(
        durations=jobs.durations,
        names=None if jobs.names is None else tuple(jobs.names),
        machines=jobs.machines,
        unit=jobs.notation.unit,
        notes=tuple(options.notes),
    )
