"""Reads the starts and ends of a saved plan."""

import re
from collections.abc import Sequence

import numpy as np

from makespan.cells.parsing import exact_value
from makespan.model.loads import NumberArray
from makespan.readers.load import JobFile
from makespan.readers.tables.columns import find_column, folded

# Whole columns, a cell to a line, in the forms that our writers give to times. The limits on
# digits keep an integer within int64, and a whole part exact in a float.
_INTEGERS = re.compile(r"(?:[0-9]{1,18}+\n)*+")
_DECIMALS = re.compile(r"(?:[0-9]{1,15}+(?:\.[0-9]++)?+(?:e-[0-9]++)?+\n)*+")
_CLOCKS = re.compile(r"(?:[0-9]{1,9}+:[0-5][0-9]:[0-5][0-9](?:\.[0-9]++)?+\n)*+")
_WORDS = re.compile(r"(?:(?:[0-9]{1,9}+[hm] ){0,2}+[0-9]{1,9}+(?:\.[0-9]++)?+[hms]\n)*+")
_WITHOUT_UNITS = str.maketrans("hms:", "    ")
_HOUR = 3600
_MINUTE = 60


def saved_times(jobs: JobFile, heading: str) -> NumberArray | None:
    """The "start" or the "end" of each job, or None where the plan leaves them out."""
    if heading not in map(folded, jobs.table.headings or []):
        return None
    cells = time_cells(jobs, heading)
    times = _uniform_times(cells)
    if times is not None:
        return times
    values = [exact_value(cell) for cell in cells]
    if None in values:
        column = find_column(jobs.table, heading)
        raise jobs.table.error(values.index(None), column, "is not a time")
    return np.array(values, object)


def time_cells(jobs: JobFile, heading: str) -> Sequence[str]:
    """The cells of the column "start" or "end", as text."""
    return jobs.table.columns[find_column(jobs.table, heading)]


def _uniform_times(cells: Sequence[str]) -> NumberArray | None:
    """Parses a whole column at once, which is many times faster, if it is as we write it."""
    text = "\n".join(cells) + "\n"
    if text.count("\n") != len(cells):
        return None
    if _INTEGERS.fullmatch(text):
        return np.fromstring(text, np.int64, sep=" ")
    if _DECIMALS.fullmatch(text):
        return np.fromiter(map(float, cells), np.float64, len(cells))
    if _CLOCKS.fullmatch(text):
        fields = _terms(text).reshape(-1, 3)
        return np.asarray(fields @ [_HOUR, _MINUTE, 1])
    if _WORDS.fullmatch(text):
        return _from_words(text)
    return None


def _terms(text: str) -> NumberArray:
    """All the numbers in the text, without their units."""
    dtype = np.float64 if "." in text else np.int64
    return np.fromstring(text.translate(_WITHOUT_UNITS), dtype, sep=" ")


def _from_words(text: str) -> NumberArray:
    """Lines such as "1h 30m". Each number has one letter after it, so the two pair up in order."""
    characters = np.frombuffer(text.encode(), np.uint8)
    unit_places = np.flatnonzero(characters >= ord("h"))  # no digit, space or point is that high
    units = characters[unit_places]
    terms = _terms(text)
    terms[units == ord("h")] *= _HOUR
    terms[units == ord("m")] *= _MINUTE
    ends_cell = characters[unit_places + 1] == ord("\n")
    starts_cell = np.append(True, ends_cell[:-1])
    return np.add.reduceat(terms, np.flatnonzero(starts_cell))
