"""Among many distinct speeds, floats spare exact arithmetic, but never change an answer."""

import random
from fractions import Fraction

import numpy as np
import pytest

from makespan.model.speeds import speeds_from

MACHINES = 150
DRAWS = {
    "whole": lambda draw: Fraction(draw.randint(1, 1000)),
    "decimal": lambda draw: Fraction(str(draw.uniform(1, 2))),
    "wide": lambda draw: Fraction(draw.randint(1, 99)) * Fraction(10) ** draw.randint(-28, 28),
    "one float": lambda draw: 1 + Fraction(draw.randint(1, 10**6), 10**25),
}


@pytest.mark.parametrize("kind", DRAWS)
@pytest.mark.parametrize("bits", [4, 30, 48, 61])
def test_every_answer_is_that_of_fractions(kind, bits):
    draw = random.Random(bits)
    given = [DRAWS[kind](draw) for _ in range(MACHINES)]
    machines = np.arange(MACHINES, dtype=np.int32)
    speeds = speeds_from([speed.as_integer_ratio() for speed in given], machines)
    whole = speeds.whole()
    assert [speeds.distinct[kind] for kind in speeds.fastest_first()] == sorted(given)[::-1]

    for step in (1, 3, 1):
        loads = [draw.randrange(2**bits) // step * step for _ in given]
        values = list(map(speeds.value, loads, whole))
        assert speeds.latest(np.array(loads)) == max(values)
        times = [load / speed for load, speed in zip(loads, given, strict=True)]
        assert speeds.times(np.array(loads), machines, 10).tolist() == [
            float(time / 10) for time in times
        ]

        value, time = values[0], times[0]
        within = [time * speed // step * step for speed in given]
        most = 2**bits
        assert speeds.capacities(value, step, most).tolist() == [min(most, one) for one in within]
        assert speeds.round_down(value, step) == speeds.round_up(value, step) == value
        assert speeds.least_time(value) == time
        following = min(map(speeds.value, [load + step for load in within], whole))
        assert speeds.round_up(value + 1, step) == following
        assert speeds.round_down(following - 1, step) == value
