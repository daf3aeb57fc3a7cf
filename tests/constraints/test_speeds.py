"""`speeds`: machines that work at different rates."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from makespan import InputError, solve

JOBS = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2}


def test_speeds_divide_initial_loads_and_setups_too():
    plan = solve([6, 2], 2, speeds=[1, 4], initial_loads=[0, 1], setups=[(2, [0])])
    assert (plan.loads.tolist(), plan.makespan, plan.optimal) == ([2.0, 2.25], 2.25, True)


def test_speeds_are_compared_exactly():
    """As floats, the two machines would finish the long job at the same time."""
    plan = solve([2**60], 2, speeds=[1, Fraction(2**70 + 1, 2**70)])
    assert (plan.assignment.tolist(), plan.optimal) == ([1], True)


def test_short_jobs_do_not_hide_a_proof_about_the_long_ones():
    rng = random.Random(0)
    durations = [rng.randint(10**7, 10**7 + 10**5) for _ in range(7)]
    plan = solve(durations + [rng.randint(1, 999) for _ in range(2000)], 4, speeds=[3, 2.5, 2, 1])
    assert (plan.makespan, plan.optimal) == (
        solve(durations, 4, speeds=[3, 2.5, 2, 1]).makespan,
        True,
    )


@pytest.mark.parametrize("speed", [1e30, 10**30, 1e-30, Decimal("1e-30")])
def test_the_ends_of_the_range_of_speeds_are_in_it(speed):
    expected = 3 / float(speed)
    assert solve([3], 1, speeds=[speed]).makespan == pytest.approx(expected, 1e-15, 0)


def test_finishing_times_that_underflow_are_refused():
    with pytest.raises(InputError, match="too small for a float"):
        solve([1e-295, 2e-295], 2, speeds=[1e29, 1e28])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speeds": [1]}, "speeds has 1 entry for 2 machines"),
        ({"speeds": [1, 0]}, r"speeds\[1\] must be positive"),
        ({"speeds": [1, math.nan]}, r"speeds\[1\]"),
        ({"speeds": 2}, "speeds must be a sequence"),
        ({"speeds": [1, 2], "method": "lpt"}, "method 'lpt' cannot honour speeds"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, 2, **options)


@pytest.mark.parametrize("previous", [None, [0, 0, 0]])
def test_the_first_bound_is_above_zero_where_only_setups_take_time(previous):
    setups = [(6, [0, 1, 2])]
    plan = solve([0, 0, 0], 2, speeds=[1, 2], setups=setups, previous=previous, time_limit=0)
    assert plan.lower_bound == 3
    assert plan.gap == plan.makespan / 3 - 1
