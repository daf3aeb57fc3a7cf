"""A list of patterns in a form that NumPy can sum over."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Times
from makespan.solver.bounds.bin_packing import Pattern


class PatternMatrix(NamedTuple):
    """A sparse matrix: entry e says that pattern `pattern[e]` has `jobs[e]` jobs of `kind[e]`.

    The entries are in the order of their patterns, and each pattern has at least one.
    """

    pattern: Times
    kind: Times
    jobs: Times

    @classmethod
    def of(cls, patterns: list[Pattern]) -> "PatternMatrix":
        """The matrix of these patterns, which are numbered from 0."""
        lengths = [len(pattern) for pattern in patterns]
        pairs = chain.from_iterable(patterns)
        numbers = np.fromiter(chain.from_iterable(pairs), np.int64)
        pattern_of_entry = np.arange(len(patterns)).repeat(lengths)
        return cls(pattern=pattern_of_entry, kind=numbers[0::2], jobs=numbers[1::2])

    def sums(self, values: Times) -> Times:
        """For each pattern, the sum over its jobs of a value, or a row of values, for each kind."""
        first_entries = np.flatnonzero(np.diff(self.pattern, prepend=-1))
        entry_values = (values[self.kind].T * self.jobs).T
        return np.add.reduceat(entry_values, first_entries)

    def followed_by(self, other: "PatternMatrix", first_number: int) -> "PatternMatrix":
        """The patterns of both. Those of `other` are numbered from `first_number` on."""
        return PatternMatrix(
            np.concatenate((self.pattern, other.pattern + first_number)),
            np.concatenate((self.kind, other.kind)),
            np.concatenate((self.jobs, other.jobs)),
        )

    def first(self, count: int) -> "PatternMatrix":
        """The first `count` patterns."""
        end = self.pattern.searchsorted(count)
        return PatternMatrix(self.pattern[:end], self.kind[:end], self.jobs[:end])
