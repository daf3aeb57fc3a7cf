"""Machines of different speeds, with finishing times as exact integers.

The speeds are scaled to whole numbers, and a load then finishes at the *value* load * K // speed.
K is a common multiple of the speeds where there is a small one. Otherwise it is above the square of
the largest speed, and so two different times still never get the same value. The search thus
compares integers, and turns a value into a capacity for each machine.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from makespan.model.arrays import Indices, Times

# With this many more bits in K, what a value rounds off is too small for a float to show.
_GUARD_BITS = 64


class Speeds:
    """The speed of machine i is `distinct[type_of[i]]`.

    Several methods take a `step`, which is a number that divides every load.
    """

    def __init__(self, distinct: list[Fraction], type_of: Indices) -> None:
        self.distinct = distinct
        self.type_of = type_of
        self._whole = _as_whole_numbers(distinct)
        self._scale = _scale_for(self._whole)

    def whole(self) -> list[int]:
        """Each machine's speed as a whole number."""
        return [self._whole[kind] for kind in self.type_of.tolist()]

    def value(self, load: int, speed: int) -> int:
        """When a load finishes at one of those speeds, or at a sum of them."""
        return load * self._scale // speed

    def latest(self, loads: Times) -> int:
        """The value of the machine that finishes last."""
        fullest = np.zeros(len(self._whole), np.int64)
        np.maximum.at(fullest, self.type_of, loads)
        return max(self._values(fullest.tolist()))

    def capacities(self, value: int, step: int, most: int) -> Times:
        """Each machine's largest load within the value: a multiple of `step`, up to `most`."""
        loads = [min(load, most) for load in self._largest_loads(value, step)]
        return np.array(loads, np.int64)[self.type_of]

    def round_down(self, value: int, step: int) -> int:
        """The largest value of any multiple of `step` on any machine, up to `value`."""
        return max(self._values(self._largest_loads(value, step)))

    def round_up(self, value: int, step: int) -> int:
        """The least such value from `value` on."""
        loads_below = self._largest_loads(value - 1, step)
        return min(self._values([load + step for load in loads_below]))

    def least_time(self, value: int) -> Fraction:
        """The earliest time, in ticks at the caller's speeds, that has this value or a larger."""
        loads_below = self._largest_loads(value - 1, 1)
        pairs = zip(loads_below, self.distinct, strict=True)
        return min((load + 1) / speed for load, speed in pairs)

    def _values(self, loads: list[int]) -> Iterator[int]:
        """The values of one load for each distinct speed."""
        return map(self.value, loads, self._whole)

    def _largest_loads(self, value: int, step: int) -> list[int]:
        """For each distinct speed, the largest multiple of `step` that finishes within the value.

        A load does so if load * K < (value + 1) * speed.
        """
        too_late = value + 1
        divisor = self._scale * step
        return [(too_late * speed - 1) // divisor * step for speed in self._whole]


def _as_whole_numbers(speeds: list[Fraction]) -> list[int]:
    """The least whole numbers that are in the same ratios."""
    numerators = [speed.numerator for speed in speeds]
    denominators = [speed.denominator for speed in speeds]
    unit = Fraction(math.gcd(*numerators), math.lcm(*denominators))
    return [int(speed / unit) for speed in speeds]


def _scale_for(speeds: list[int]) -> int:
    """The number K for these whole speeds."""
    large_enough = max(speeds) ** 2 << _GUARD_BITS
    multiple = 1
    for speed in speeds:
        multiple = math.lcm(multiple, speed)
        if multiple >= large_enough:
            return large_enough
    return multiple
