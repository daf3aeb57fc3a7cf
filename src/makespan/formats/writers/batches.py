"""Cuts long columns into pieces, so that the output is never held whole."""

from collections.abc import Iterator
from typing import Any

import numpy as np

_ROWS = 8192


def batches(*columns: list[Any] | np.ndarray[Any, Any]) -> Iterator[list[list[Any]]]:
    for start in range(0, len(columns[0]), _ROWS):
        pieces = (column[start : start + _ROWS] for column in columns)
        yield [piece if isinstance(piece, list) else piece.tolist() for piece in pieces]
