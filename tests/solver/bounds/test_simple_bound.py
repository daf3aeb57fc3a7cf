"""The bound that every result carries."""

import random
from fractions import Fraction
from math import ceil

import pytest

from makespan import lower_bound, solve
from oracles.brute_force import optimum


def by_definition(durations, m):
    """The mean load, the longest job and the counting bound."""
    p = sorted(durations, reverse=True)
    bounds = [Fraction(sum(p), m), *p]
    for longest in range(1, len(p) + 1):
        r = (longest - 1) % m + 1
        bounds.append(Fraction(sum(p[:longest][-r * ceil(longest / m) :]), r))
    return ceil(max(bounds))


@pytest.mark.parametrize(("low", "high"), [(0, 3), (1, 20), (50, 100), (2**58, 2**63 // 9)])
def test_it_lies_between_its_definition_and_the_optimum(low, high):
    draw = random.Random(high)
    for _ in range(200):
        durations = [draw.randint(low, high) for _ in range(draw.randint(0, 9))]
        m = draw.randint(1, 4)
        bound = lower_bound(durations, m)
        assert by_definition(durations, m) <= bound <= optimum(durations, m), (durations, m)
        assert solve(durations, m, method="list").lower_bound >= by_definition(durations, m)


@pytest.mark.parametrize(
    ("durations", "machines", "bound"),
    [
        ([3, 3, 2, 2, 2], 2, 6),
        ([1, 1, 10], 2, 10),
        ([5, 5, 5, 1], 2, 10),
        ([40, 30, 20, 10, 10], 2, 60),
        ([0.5, 0.5, 0.5], 2, 1.0),
        ([], 3, 0),
    ],
    ids=["mean", "longest", "counting", "common divisor", "floats", "no jobs"],
)
def test_known_values(durations, machines, bound):
    found = lower_bound(durations, machines)
    assert (found, type(found)) == (bound, type(bound))
