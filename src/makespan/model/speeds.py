"""Machines of different speeds, with finishing times as exact integers.

The speeds are scaled to whole numbers, and a load then finishes at the *value* load * K // speed.
K is a common multiple of the speeds where there is a small one. Otherwise it is above the square of
the largest speed, and so two different times still never get the same value. The search thus
compares integers, and turns a value into a capacity for each machine.

Those integers are Python's, and slow. So among many distinct speeds, floats first rule out all that
cannot matter by a margin far above their rounding errors, and only the rest are worked out exactly.
"""

import math
import operator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from makespan.model.arrays import Floats, Indices, Mask, Times, numbered_values

# With this many more bits in K, what a value rounds off is too small for a float to show.
_GUARD_BITS = 64
# With up to this many distinct speeds, floats would take longer than they save.
_FEW_SPEEDS = 100
# An estimate has been rounded at most four times, each time by 2**-53 of it. This is twice as much.
_MARGIN = 2.0**-50
# No load takes this long at any speed that is accepted, and floats have room above it.
_ENDLESS = 10**100
_EXACT_IN_FLOAT = 2**53  # a float holds every integer below this


class _Steps(NamedTuple):
    """For each distinct speed, an estimate of the steps of load that it does within some time."""

    whole: Floats
    fraction: Floats  # of one more step
    is_unsure: Mask  # whether rounding may have changed the whole number
    time_error: float  # the most by which a fraction over its speed can be wrong


class Speeds:
    """The speed of machine i is `whole[type_of[i]]` times `unit`.

    Several methods take a `step`, which is a number that divides every load.

    Attributes:
        floats: The nearest float to each distinct speed.
    """

    def __init__(self, whole: list[int], unit: Fraction, type_of: Indices) -> None:
        """`whole` has no number twice."""
        self._whole = whole
        self.unit = unit
        self.type_of = type_of
        self._scale = _scale_for(whole)
        numerator, denominator = unit.as_integer_ratio()
        self.floats: Floats = np.array([speed * numerator / denominator for speed in whole])

    @cached_property
    def distinct(self) -> list[Fraction]:
        """The exact speed of each type of machine."""
        return [speed * self.unit for speed in self._whole]

    def whole(self) -> list[int]:
        """Each machine's speed as a whole number."""
        return [self._whole[kind] for kind in self.type_of.tolist()]

    def times(self, work: Times | Floats, machines: Indices, per_unit: int) -> Floats:
        """The nearest float to the time of each amount of work, on the machine beside it.

        A speed of 1 does `per_unit` of work in one unit of time. Raises `OverflowError`.
        """
        types = self.type_of[machines]
        rate, divisor = (self.unit * per_unit).as_integer_ratio()
        largest = max(int(work.max(initial=1)) * divisor, max(self._whole) * rate, divisor)
        if work.dtype.kind == "i" and largest < _EXACT_IN_FLOAT:
            rates = np.array(self._whole, float) * rate
            quotients: Floats = work * float(divisor) / rates[types]
            return quotients
        # Python's own integers divide to the nearest float, and far faster than its fractions.
        is_busy = work > 0
        busy_times = []
        for amount, kind in zip(work[is_busy].tolist(), types[is_busy].tolist(), strict=True):
            numerator, denominator = amount.as_integer_ratio()
            busy_times.append(numerator * divisor / (denominator * rate * self._whole[kind]))
        times = np.zeros(len(work))
        times[is_busy] = busy_times
        return times

    def total(self, types: Indices) -> int:
        """The sum of the whole speeds of these types, which may repeat."""
        counts = np.bincount(types, minlength=len(self._whole)).tolist()
        return sum(map(operator.mul, counts, self._whole))

    def fastest_first(self) -> Indices:
        """The type of each machine, from the fastest machine to the slowest."""
        order = np.argsort(self.floats)
        rising = self.floats[order]
        if (rising[1:] == rising[:-1]).any():  # floats cannot tell two speeds apart
            order = np.array(sorted(order.tolist(), key=lambda kind: self._whole[kind]))
        counts = np.bincount(self.type_of, minlength=len(order))
        return order.repeat(counts[order])[::-1].astype(np.int32)

    def value(self, load: int, speed: int) -> int:
        """When a load finishes at one of the whole speeds, or at a sum of them."""
        return load * self._scale // speed

    def latest(self, loads: Times) -> int:
        """The value of the machine that finishes last."""
        fullest = np.zeros(len(self._whole), np.int64)
        np.maximum.at(fullest, self.type_of, loads)
        speeds = self._whole
        if len(speeds) > _FEW_SPEEDS:
            times = fullest / self.floats
            may_be_last = times >= times.max() * (1 - _MARGIN)
            fullest = fullest[may_be_last]
            speeds = self._chosen(may_be_last)
        return max(map(self.value, fullest.tolist(), speeds))

    def capacities(self, value: int, step: int, most: int) -> Times:
        """Each machine's largest load within the value: a multiple of `step`, up to `most`."""
        loads = np.full(len(self._whole), most, np.int64)
        is_unknown = np.ones(len(loads), bool)
        if len(loads) > _FEW_SPEEDS:
            steps = self._steps_within(value, step)
            estimates = steps.whole * step
            is_known = ~steps.is_unsure & (estimates < most / 2)
            loads[is_known] = steps.whole[is_known].astype(np.int64) * step
            is_unknown = ~is_known & (estimates <= 2.0 * most + step)
        exact = self._largest_loads(self._chosen(is_unknown), value, step)
        loads[is_unknown] = [min(load, most) for load in exact]
        return loads[self.type_of]

    def round_down(self, value: int, step: int) -> int:
        """The largest value of any multiple of `step` on any machine, up to `value`."""
        speeds = self._whole
        if len(speeds) > _FEW_SPEEDS:
            steps = self._steps_within(value, step)
            speeds = self._nearest(steps, steps.fraction)
        return max(map(self.value, self._largest_loads(speeds, value, step), speeds))

    def round_up(self, value: int, step: int) -> int:
        """The least such value from `value` on."""
        return min(self.value(load, speed) for load, speed in self._next_loads(value, step))

    def least_time(self, value: int) -> Fraction:
        """The earliest time, in ticks at the caller's speeds, that has this value or a larger."""
        # Different times have different values.
        load, speed = min(self._next_loads(value, 1), key=lambda pair: self.value(*pair))
        return Fraction(load, speed) / self.unit

    def _next_loads(self, value: int, step: int) -> list[tuple[int, int]]:
        """Pairs of a speed's least load from `value` on, and that speed. The earliest is there."""
        speeds = self._whole
        if len(speeds) > _FEW_SPEEDS:
            steps = self._steps_within(value - 1, step)
            speeds = self._nearest(steps, 1 - steps.fraction)
        loads_below = self._largest_loads(speeds, value - 1, step)
        return [(load + step, speed) for load, speed in zip(loads_below, speeds, strict=True)]

    def _largest_loads(self, speeds: list[int], value: int, step: int) -> list[int]:
        """For each of the speeds, the largest multiple of `step` that finishes within the value.

        A load does so if load * K < (value + 1) * speed.
        """
        too_late = value + 1
        divisor = self._scale * step
        return [(too_late * speed - 1) // divisor * step for speed in speeds]

    def _steps_within(self, value: int, step: int) -> _Steps:
        """An estimate of `_largest_loads`, in steps, for all distinct speeds."""
        exact_time = Fraction(value + 1, self._scale * step) / self.unit
        time = float(min(exact_time, Fraction(_ENDLESS)))
        steps = time * self.floats
        whole = np.floor(steps)
        fraction = steps - whole
        is_unsure = np.minimum(fraction, 1 - fraction) <= _MARGIN * (steps + 1)
        return _Steps(whole, fraction, is_unsure, _MARGIN * time)

    def _nearest(self, steps: _Steps, distances: Floats) -> list[int]:
        """The speeds that may take the least time for their distance, which is a part of a step."""
        times = distances / self.floats
        least = times.min(where=~steps.is_unsure, initial=math.inf)
        may_be_least = times <= least * (1 + _MARGIN) + 2 * steps.time_error
        return self._chosen(may_be_least | steps.is_unsure)

    def _chosen(self, is_chosen: Mask) -> list[int]:
        return [self._whole[kind] for kind in np.flatnonzero(is_chosen).tolist()]


def speeds_from(ratios: list[tuple[int, int]], ratio_of: Indices) -> Speeds:
    """Machine i has the speed whose numerator and denominator are `ratios[ratio_of[i]]`."""
    common = math.lcm(*{denominator for _, denominator in ratios})
    whole = [numerator * (common // denominator) for numerator, denominator in ratios]
    divisor = math.gcd(*whole)
    if divisor > 1:
        whole = [speed // divisor for speed in whole]
    if len(set(whole)) < len(whole):  # as for 1.1 and Decimal("1.1")
        whole, type_of_ratio = numbered_values(whole)
        ratio_of = type_of_ratio[ratio_of]
    return Speeds(whole, Fraction(divisor, common), ratio_of)


def _scale_for(speeds: list[int]) -> int:
    """The number K for these whole speeds."""
    large_enough = max(speeds) ** 2 << _GUARD_BITS
    multiple = 1
    for speed in speeds:
        multiple = math.lcm(multiple, speed)
        if multiple >= large_enough:
            return large_enough
    return multiple
