"""Amounts that jobs use up, under a limit: a resource, or the cost of moves."""

import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from makespan.checker.fixed_point import (
    FLOAT_DIGITS,
    Array,
    Number,
    as_array,
    has_only_integers,
    to_integers,
)

# How far off the solver may be, relatively, where numbers have too many digits for it to add them
# up exactly. See "Numbers" in docs/reference/library.md.
FLOAT_TOLERANCE = Fraction(1, 10**9)
# Putting decimals in lowest terms is slow, so this many jobs are tried first. If their sum already
# has too many digits, as that of measured floats does, then so has the sum of all.
_SAMPLE = 100


class LimitedAmount(NamedTuple):
    """Something that jobs use up. The numbers are integers: the plan's own times `scale`."""

    name: str
    uses: Array  # one for each job
    capacities: Array  # one for each machine; for the cost of moves, one budget or none
    scale: int
    is_exact: bool  # whether the numbers are so short that no sum of them was rounded

    def limits(self, strictly: bool = False) -> Array:
        """The capacities, with the benefit of any doubt about rounding, or `strictly` without."""
        if self.is_exact:
            return self.capacities
        doubt = self.capacities // FLOAT_TOLERANCE.denominator
        if strictly:
            return np.asarray(self.capacities - doubt)
        return np.asarray(self.capacities + doubt)

    def written(self, scaled: int) -> str:
        """An amount in the plan's unit, for a message."""
        return written(Fraction(int(scaled), self.scale))

    def written_limit(self) -> str:
        """Its name and capacities, with only one of those if they are equal."""
        capacities = [self.written(capacity) for capacity in self.capacities.tolist()]
        if len(set(capacities)) == 1:
            capacities = capacities[:1]
        return f"{self.name!r:.200} to {', '.join(capacities)}"


def limited_amount(
    name: str, uses: Sequence[Number], capacities: Sequence[Number]
) -> LimitedAmount:
    """The amount in integers.

    It must be exact wherever a certificate takes it to be, or a plan could pass a limit that a
    proof relies on. A certificate goes by fractions in lowest terms, which may be shorter.
    """
    amount = _scaled(name, as_array(uses), as_array(capacities))
    if amount.is_exact:
        return amount
    sample = _in_lowest_terms(name, uses[:_SAMPLE], capacities)
    if not sample.is_exact:
        return amount
    return _in_lowest_terms(name, uses, capacities)


def _in_lowest_terms(
    name: str, uses: Sequence[Number], capacities: Sequence[Number]
) -> LimitedAmount:
    return _scaled(name, np.array(uses, object), np.array(capacities, object))


def _scaled(name: str, uses: Array, capacities: Array) -> LimitedAmount:
    is_whole = has_only_integers(uses) and has_only_integers(capacities)
    (uses, capacities), scale = to_integers(uses, capacities)
    is_short = max(int(uses.sum()), scale) < 10**FLOAT_DIGITS
    return LimitedAmount(name, uses, capacities, scale, is_exact=is_whole or is_short)


def written(number: Fraction) -> str:
    """An integer in full, and any other number as the nearest float."""
    if number.denominator == 1 or number > sys.float_info.max:
        return str(int(number))
    return str(Decimal(repr(float(number))))
