"""The public instances of bin packing, also with vectors and with setups."""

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


class SetupPacking(NamedTuple):
    name: str
    best_known: int
    is_proved: bool  # by its authors

    def read(self) -> tuple[list[int], int, list[tuple[int, range]]]:
        """The items' sizes, the capacity, and the setups.

        The file has the numbers of items and of classes, the capacity and a bin's cost. Then each
        class has a cost, its setup and its number of items, and the sizes follow class by class.
        """
        _, classes, capacity, _, *numbers = _integers(SHARED / "setups" / self.name)
        setups = []
        first = 0
        for _, setup, count in np.reshape(numbers[: 3 * classes], (-1, 3)).tolist():
            setups.append((setup, range(first, first + count)))
            first += count
        return numbers[3 * classes :], capacity, setups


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


def setup_packings() -> list[SetupPacking]:
    found = []
    for row in _index("setups"):
        found.append(SetupPacking(row["file"], int(row["best_known"]), row["proved"] == "yes"))
    return found


def conversation_lengths(longest: int) -> np.ndarray:
    """The tokens of real requests to a language model, each cut to `longest`."""
    path = SHARED / "ml" / "azure-conversations.csv"
    tokens = np.loadtxt(path, np.int64, delimiter=",", skiprows=1, usecols=(1, 2))
    return tokens.sum(axis=1).clip(max=longest)


def _index(folder: str) -> list[dict[str, str]]:
    with (SHARED / folder / "index.tsv").open(newline="") as index:
        return list(csv.DictReader(index, delimiter="\t"))


def _integers(path: Path) -> list[int]:
    return [int(word) for word in path.read_text().split()]
