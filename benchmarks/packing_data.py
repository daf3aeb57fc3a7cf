"""The public instances of bin packing and of vector packing."""

import csv
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shared_data import SHARED


class BinPacking(NamedTuple):
    family: str
    name: str
    optimum: int
    record_seconds: float  # the fastest published proof, or infinity

    def read(self) -> tuple[list[int], int]:
        """The items' sizes and the capacity."""
        path = SHARED / "packing" / self.family / self.name
        _count, capacity, *sizes = _integers(path)
        return sizes, capacity


class VectorPacking(NamedTuple):
    family: str
    name: str
    optimum: int
    best_heuristic: int  # the fewest bins of any published heuristic

    def read(self) -> tuple[np.ndarray, list[int]]:
        """For each dimension, a row of the items' sizes, and a capacity.

        The file has the number of dimensions, the capacities and the number of kinds of item.
        Then each kind has a line with its sizes and how many such items there are.
        """
        path = SHARED / "vectors" / self.family / self.name
        dimensions, *numbers = _integers(path)
        capacities = numbers[:dimensions]
        kinds = np.reshape(numbers[dimensions + 1 :], (-1, dimensions + 1))
        sizes = kinds[:, :-1]
        counts = kinds[:, -1]
        return sizes.repeat(counts, axis=0).T, capacities


def bin_packings(family: str | None = None) -> list[BinPacking]:
    """Those of one family, or of all."""
    found = []
    for row in _index("packing"):
        if family is None or row["family"] == family:
            record = float(row["record_seconds"]) if row["record_seconds"] else math.inf
            found.append(BinPacking(row["family"], row["file"], int(row["optimum"]), record))
    return found


def vector_packings() -> list[VectorPacking]:
    found = []
    for row in _index("vectors"):
        optimum = int(row["optimum"])
        best_heuristic = int(row["best_heuristic"])
        found.append(VectorPacking(row["family"], row["file"], optimum, best_heuristic))
    return found


def _index(folder: str) -> list[dict[str, str]]:
    with (SHARED / folder / "index.tsv").open(newline="") as index:
        return list(csv.DictReader(index, delimiter="\t"))


def _integers(path: Path) -> list[int]:
    return [int(word) for word in path.read_text().split()]
